(* Solves sudokus from standard input with bit masks, forced moves and backtracking. *)
type board = {
  cells : int array;
  used : int array;  (* the digits taken in each of 9 rows, 9 columns and 9 boxes *)
  trail : int Stack.t;
  mutable guesses : int;
}

type choice = Complete | Stuck | Try of int * int
exception Conflict of int
exception Enough

let all_digits = 0b11_1111_1110
let row i = i / 9
let column i = 9 + i mod 9
let box i = 18 + i / 27 * 3 + i mod 9 / 3

let groups =
  let members = Array.make 27 [] in
  for i = 80 downto 0 do
    List.iter (fun group -> let g = group i in members.(g) <- i :: members.(g)) [row; column; box]
  done;
  members

let bit_count =
  let table = Array.make 1024 0 in
  for m = 1 to 1023 do table.(m) <- table.(m lsr 1) + m land 1 done;
  fun mask -> table.(mask)

let candidates b i =
  if b.cells.(i) <> 0 then 0
  else all_digits land lnot (b.used.(row i) lor b.used.(column i) lor b.used.(box i))

let toggle b i digit =
  let flip g = b.used.(g) <- b.used.(g) lxor (1 lsl digit) in
  flip (row i); flip (column i); flip (box i)

let place b i digit =
  if candidates b i land (1 lsl digit) = 0 then raise (Conflict i);
  b.cells.(i) <- digit;
  toggle b i digit;
  Stack.push i b.trail

let undo b =
  let i = Stack.pop b.trail in
  toggle b i b.cells.(i);
  b.cells.(i) <- 0

let load text =
  let b = { cells = Array.make 81 0; used = Array.make 27 0; trail = Stack.create (); guesses = 0 } in
  if String.length text <> 81 then failwith "not 81 cells";
  String.iteri (fun i -> function
      | '1' .. '9' as c -> place b i (Char.code c - Char.code '0')
      | '.' -> ()
      | c -> failwith (Printf.sprintf "unexpected %c" c))
    text;
  b

(* A digit that fits only one cell of some group. *)
let rec hidden_single b g =
  if g = 27 then None
  else begin
    let once = ref 0 and again = ref 0 in
    List.iter (fun i ->
        let m = candidates b i in
        again := !again lor (!once land m);
        once := !once lor m)
      groups.(g);
    match !once land lnot !again with
    | 0 -> hidden_single b (g + 1)
    | singles ->
      let bit = singles land (-singles) in
      Some (Try (List.find (fun i -> candidates b i land bit <> 0) groups.(g), bit))
  end

let choose b =
  let rec scan i best fewest =
    if i = 81 then
      if best < 0 then Complete
      else match hidden_single b 0 with Some forced -> forced | None -> Try (best, candidates b best)
    else if b.cells.(i) <> 0 then scan (i + 1) best fewest
    else
      let mask = candidates b i in
      match bit_count mask with
      | 0 -> Stuck
      | 1 -> Try (i, mask)
      | n when n < fewest -> scan (i + 1) i n
      | _ -> scan (i + 1) best fewest in
  scan 0 (-1) 10

let rec search b found =
  match choose b with
  | Complete -> found (Array.copy b.cells)
  | Stuck -> ()
  | Try (i, mask) ->
    if bit_count mask > 1 then b.guesses <- b.guesses + 1;
    for digit = 1 to 9 do
      if mask land (1 lsl digit) <> 0 then begin
        place b i digit;
        search b found;
        undo b
      end
    done

let valid cells =
  let digits = List.init 9 succ in
  Array.for_all (fun g -> List.sort compare (List.map (Array.get cells) g) = digits) groups

let print_grid cells =
  Array.iteri (fun i d ->
      if i = 27 || i = 54 then print_endline "------+-------+------";
      print_int d;
      print_string (match i mod 9 with 8 -> "\n" | 2 | 5 -> " | " | _ -> " "))
    cells

let solve text =
  match load text with
  | exception Failure why -> Printf.printf "bad puzzle: %s\n" why
  | exception Conflict i -> Printf.printf "clash at row %d, column %d\n" (i / 9 + 1) (i mod 9 + 1)
  | b ->
    let clues = Stack.length b.trail and solutions = ref [] in
    (try
       search b (fun s ->
           solutions := !solutions @ [s];
           if List.length !solutions = 2 then raise Enough)
     with Enough -> ());
    Printf.printf "%d clues, %d guesses: " clues b.guesses;
    match !solutions with
    | [] -> print_endline "no solution"
    | [s] -> Printf.printf "one solution, valid %b\n" (valid s); print_grid s
    | several -> Printf.printf "several solutions, valid %b\n" (List.for_all valid several)

let () = try while true do solve (String.trim (read_line ())) done with End_of_file -> ()
