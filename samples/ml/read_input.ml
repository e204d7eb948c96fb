(* Reads a count, numbers and then text up to the end of standard input. *)
let words line = List.filter (fun w -> w <> "") (String.split_on_char ' ' (String.trim line))

let () =
  let n = read_int () in
  let scale = float_of_string (read_line ()) in
  for row = 1 to n do
    let fields = words (input_line stdin) in
    let numbers = List.filter_map int_of_string_opt fields in
    let sum = List.fold_left ( + ) 0 numbers in
    Printf.printf "row %d: %d of %d fields, sum %d, scaled %.2f\n" row (List.length numbers)
      (List.length fields) sum (scale *. float sum)
  done;
  let marker = input_char stdin in
  let counts = Hashtbl.create 16 and lines = ref 0 in
  let count w =
    let w = String.lowercase_ascii w in
    Hashtbl.replace counts w (1 + try Hashtbl.find counts w with Not_found -> 0) in
  (try while true do List.iter count (words (read_line ())); incr lines done with End_of_file -> ());
  Printf.printf "%d lines after %c\n" !lines marker;
  Hashtbl.fold (fun w c l -> (-c, w) :: l) counts []
  |> List.sort compare
  |> List.iter (fun (c, w) -> Printf.printf "%d %s\n" (-c) w);
  print_endline (match read_line () with s -> s | exception End_of_file -> "still at the end")
