(* Integer, float, character and string literals, with every escape. *)
let ints l = List.iter (Printf.printf "%d ") l; print_newline ()
let codes s = ints (List.init (String.length s) (fun i -> Char.code s.[i]))

let () =
  ints [0; 007; 1_000_000; 1__2_; 0xff; 0XaB; 0o17; 0O7_7; 0b1010; 0B1; -0x10; -0];
  ints [127; 128; -128; -129; 32767; 65536; 2147483647; 2147483648; -2147483648; -2147483649];
  ints [4294967295; 4294967296; 0x123_4567_89ab_cdef; -1152921504606846976];
  List.iter (Printf.printf "%.10g ")
    [1.; 1.5; 1e3; 1E-3; 2.e+2; 1_0.2_5; 0.1; -0.; 00.5; 6.02214076e23; 1e-300; 0x1.8p1];
  print_newline ();
  ints (List.map Char.code
          ['a'; ' '; '\n'; '\t'; '\r'; '\b'; '\\'; '\''; '"'; '\"'; '\ '; '\000'; '\065';
           '\255'; '\x41'; '\xfF'; '\o101'; '('; '*']);
  codes "\n\t\r\b\\\'\"\ '";
  codes "\0001\255\x00\x7f\o377";
  codes "\u{41}\u{e9}\u{20AC}";
  codes "é";
  codes "";
  print_endline "one \
                 line, \
                 \ indented";
  print_endline "two
  lines";
  print_endline "(* not a comment *)";
  print_endline {|raw \n "text"|};
  print_endline {id|holds |} too|id};
  print_endline (String.escaped "a\"b\\c\n\t\001\200'");
  print_endline (String.concat " " (List.map Char.escaped ['\''; '"'; '\n'; '\127'; 'z']));
  ints (List.map int_of_string ["42"; "-17"; "0x1F"; "0b11"; "0o10"; "1_000"])
