let signed n =
  Printf.printf "%d|%i|%6d|%-6d|%06d|%+d|% d|%.3d|%06.3d|%.0d|%#d|%*d|\n" n n n n n n n n n n n (-5) n

let unsigned n = Printf.printf "%u|%x|%X|%o|%#x|%#X|%#o|%08x|%#08x|%-4x|\n" n n n n n n n n n n

let real x =
  Printf.printf "%f|%.0f|%.2f|%10.3f|%-10.1f|%010.2f|%+.1f|% .1f|\n" x x x x x x x x;
  Printf.printf "%e|%.0e|%.3E|%g|%.3g|%.17g|%G|%F|%.*f|\n" x x x x x x x x 4 x

let () =
  List.iter signed [ 0; 7; -42; 1234567 ];
  List.iter unsigned [ 0; 255; 0xdeadbeef ];
  List.iter real [ 0.0; -0.0; 0.5; 1.5; 2.5; 0.125; -1.005; 9.9999999; 1e-4; 1e-5; 999999.5; 1e22; infinity ];
  Printf.printf "%.30f %.3e %.3e %F\n" 0.1 max_float 5e-324 neg_infinity;
  Printf.printf "%s|%5s|%-5s|%2s|%S|%c|%C|%C|%b|%%|\n" "a" "b" "c" "long" "q\"'\n\200" 'x' '\'' '"' true;
  Printf.printf "%#F %#F %#.1F %#F\n" 0.0 (-0.1) 1.09375 5e-324;
  Printf.fprintf stdout "%s\n" (Printf.sprintf "%d-%s" 1 "two")
