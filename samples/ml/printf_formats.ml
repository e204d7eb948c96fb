(* Printf conversions, flags, widths and precisions, and partly applied formats. *)
open Printf

let () =
  printf "no conversions\n";
  printf "[%d] [%i] [%5d] [%-5d] [%05d] [%+d] [% d] [%2d]\n" 1 (-2) 42 42 (-42) 7 7 12345;
  printf "[%x] [%X] [%o] [%08x] [%#x] [%u] [%d]\n" 255 48879 8 0xabc 255 3 (-1234567890123);
  printf "[%s] [%8s] [%-8s] [%2s] [%s]\n" "text" "right" "left" "too long" "";
  printf "[%S] [%c] [%C] [%C]\n" "q\"\\\n" 'x' 'y' '\n';
  printf "[%b] [%B] 100%% done%!\n" true false;
  printf "[%f] [%.2f] [%8.3f] [%-8.1f] [%08.2f] [%+.1f] [%.0f]\n" 3.14159 2.675 (-1.5) 0.25 (-3.5) 2. 1e10;
  printf "[%.0f] [%.0f] [%.0f] [%.1f] [%.2f] [%.20f]\n" 0.5 1.5 2.5 (-0.04) 9.999 0.1;
  printf "[%e] [%.2e] [%E] [%.0e]\n" 1234.5678 0.00012 1e100 95.;
  printf "[%g] [%g] [%g] [%g] [%g] [%.3g] [%g]\n" 100000. 1e6 0.0001 0.00001 1.5 1234.5 0.;
  printf "[%f] [%5.1f] [%F] [%F]\n" infinity neg_infinity 3. 0.125;
  printf "[%*d] [%-*d] [%.*f]\n" 6 1 4 2 3 1.23456;
  let cell = sprintf "%s=%03d;" in
  let named = cell "n" in
  print_endline (String.concat "" (List.map named [1; 22; 333]));
  let waiting = printf "printed late: %d %s\n" 1 in
  print_string "printed first\n";
  waiting "once";
  waiting "twice";
  List.iteri (printf "%d:%c ") ['a'; 'b'];
  printf "%s\n" (sprintf "<%s>" (sprintf "%5s|%-3d" (sprintf "%c%c" 'o' 'k') 9));
  printf "%d\n" (String.length (sprintf "%300d" 1));
  printf "split \
          format\t%d\065\n" 5
