(* The names that OCaml 4.13 keeps for older programs. *)
let s = String.create 4;;
String.fill s 0 4 'a'; String.set s 1 'b'; s.[2] <- 'c';;
print_endline (String.capitalize (String.copy (Bytes.to_string s)));;
let all = String.init 256 Char.chr in
List.iter (fun f -> print_endline (String.escaped (f all))) [String.uppercase; String.lowercase];;
print_endline (String.uncapitalize "ABC");;
let m = Array.create_matrix 2 3 7 and a = Array.create 2 1 in
Pervasives.print_int (m.(1).(2) + a.(1) + Array.length (Array.make_float 5));;
