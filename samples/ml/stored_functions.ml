(* Functions of different arities kept in lists, records, refs, arrays and tables. *)
type op = { name : string; mutable run : int -> int -> int }
type stream = Next of int * (unit -> stream)
exception Carry of (int -> int)

let affine k a b = k * a + b
let late a = let sq = a * a in fun b -> sq + b
let compose f g x = f (g x)
let twice f = compose f f
let rec from step n = Next (n, fun () -> from step (step n))
let rec take k (Next (n, rest)) = if k = 0 then [] else n :: take (k - 1) (rest ())
let show l = print_endline (String.concat " " (List.map string_of_int l))

let () =
  let fs = [( + ); max; affine 10; late; compare; (fun _ -> abs); ( land )] in
  show (List.map (fun f -> f 7 3) fs);
  show (List.map (fun g -> g (-2)) (List.map (fun f -> f 5) fs));
  show (List.map (fun f -> List.fold_left f 1 [2; 3]) fs);
  show (List.map2 ( @@ ) (List.map affine [1; 2; 3] |> List.map (( |> ) 4)) [5; 6; 7]);
  let o = { name = "op"; run = ( - ) } in
  let before = o.run 10 in
  o.run <- late;
  Printf.printf "%s %d %d\n" o.name (before 1) (o.run 10 1);
  let fact = ref (fun _ -> 0) in
  fact := (fun n -> if n = 0 then 1 else n * !fact (n - 1));
  show [!fact 10; twice twice twice succ 0; twice (twice (affine 2 1)) 0];
  let table = Hashtbl.create 4 in
  List.iter (fun (k, f) -> Hashtbl.add table k f) ["sin", sin; "half", ( *. ) 0.5; "neg", ( ~-. )];
  List.iter (fun k -> Printf.printf "%s %.4f\n" k (Hashtbl.find table k 1.)) ["neg"; "half"; "sin"];
  let steps = Array.init 4 (fun i -> affine i 3) in
  show [Array.fold_left compose (fun x -> x) steps 1];
  show [try raise (Carry (late 3)) with Carry f -> f 1];
  show (take 8 (from (( * ) 3) 1));
  show (List.map ( ! ) (List.map ref (List.map fst [1, 'a'; 2, 'b'])))
