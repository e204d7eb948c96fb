(* Compares two texts line by line, prints hunks, marks changed words and applies the patch. *)
type 'a edit = Keep of 'a | Drop of 'a | Insert of 'a
type 'a hunk = { old_start : int; new_start : int; edits : 'a edit list }
exception Rejected of int

(* By a table of the longest common subsequences of all suffixes. *)
let diff a b =
  let n = Array.length a and m = Array.length b in
  let common = Array.make_matrix (n + 1) (m + 1) 0 in
  for i = n - 1 downto 0 do
    for j = m - 1 downto 0 do
      common.(i).(j) <-
        if a.(i) = b.(j) then common.(i + 1).(j + 1) + 1 else max common.(i + 1).(j) common.(i).(j + 1)
    done
  done;
  let rec walk i j =
    match i < n, j < m with
    | false, false -> []
    | true, true when a.(i) = b.(j) -> Keep a.(i) :: walk (i + 1) (j + 1)
    | true, more when not more || common.(i + 1).(j) >= common.(i).(j + 1) -> Drop a.(i) :: walk (i + 1) j
    | _ -> Insert b.(j) :: walk i (j + 1) in
  walk 0 0

(* The number of edits alone, by the furthest point reached on each diagonal. *)
exception Reached of int
let distance a b =
  let n = Array.length a and m = Array.length b in
  let zero = n + m + 1 in
  let reach = Array.make (2 * zero + 1) 0 in
  try
    for d = 0 to n + m do
      for step = 0 to d do
        let k = 2 * step - d in
        let above = reach.(zero + k + 1) and below = reach.(zero + k - 1) in
        let x = ref (if k = -d || (k <> d && below < above) then above else below + 1) in
        while !x < n && !x - k < m && a.(!x) = b.(!x - k) do incr x done;
        reach.(zero + k) <- !x;
        if !x >= n && !x - k >= m then raise (Reached d)
      done
    done;
    assert false
  with Reached d -> d

let changed = function Keep _ -> false | Drop _ | Insert _ -> true
let old_side l = List.filter_map (function Keep x | Drop x -> Some x | Insert _ -> None) l
let new_side l = List.filter_map (function Keep x | Insert x -> Some x | Drop _ -> None) l
let cost l = List.length (List.filter changed l)

let hunks script =
  let script = Array.of_list script in
  let is_change i = i >= 0 && i < Array.length script && changed script.(i) in
  let finished = ref [] and current = ref None and old_line = ref 0 and new_line = ref 0 in
  let close () =
    Option.iter (fun h -> finished := { h with edits = List.rev h.edits } :: !finished) !current;
    current := None in
  script |> Array.iteri (fun i e ->
      if List.exists is_change [i - 1; i; i + 1] then
        current := Some (match !current with
            | Some h -> { h with edits = e :: h.edits }
            | None -> { old_start = !old_line; new_start = !new_line; edits = [e] })
      else close ();
      match e with
      | Keep _ -> incr old_line; incr new_line
      | Drop _ -> incr old_line
      | Insert _ -> incr new_line);
  close ();
  List.rev !finished

let invert { old_start; new_start; edits } =
  { old_start = new_start; new_start = old_start;
    edits = List.map (function Drop x -> Insert x | Insert x -> Drop x | keep -> keep) edits }

let patch source hunks =
  let slice lo hi = Array.to_list (Array.sub source lo (hi - lo)) in
  let rec go at = function
    | [] -> slice at (Array.length source)
    | h :: rest ->
      let expected = old_side h.edits in
      let stop = h.old_start + List.length expected in
      if stop > Array.length source || slice h.old_start stop <> expected then raise (Rejected h.old_start);
      slice at h.old_start @ new_side h.edits @ go stop rest in
  Array.of_list (go 0 hunks)

let word_diff a b =
  let words s = Array.of_list (String.split_on_char ' ' s) in
  diff (words a) (words b)
  |> List.map (function Keep w -> w | Drop w -> "[-" ^ w ^ "]" | Insert w -> "{+" ^ w ^ "}")
  |> String.concat " "

let print_hunk h =
  Printf.printf "@@ -%d,%d +%d,%d @@\n" (h.old_start + 1) (List.length (old_side h.edits))
    (h.new_start + 1) (List.length (new_side h.edits));
  let rec lines = function
    | [] -> ()
    | Drop a :: Insert b :: rest -> print_endline ("~ " ^ word_diff a b); lines rest
    | Keep s :: rest -> print_endline ("  " ^ s); lines rest
    | Drop s :: rest -> print_endline ("- " ^ s); lines rest
    | Insert s :: rest -> print_endline ("+ " ^ s); lines rest in
  lines h.edits

let before =
  [| "Flat bread"; "Weigh 300 g of white flour."; "Add salt."; "Add warm water."; "Knead well.";
     "Cover the bowl."; "Wait an hour."; "Go for a walk."; "Cut into six."; "Roll thin.";
     "Heat the pan."; "Cook both sides." |]

let after =
  [| "Flat bread"; "Weigh 350 g of flour."; "Add salt."; "Add warm water."; "Knead well.";
     "Cover the bowl."; "Wait an hour."; "Cut into six."; "Roll thin.";
     "Heat the pan."; "Cook both sides."; "Eat at once." |]

let () =
  let changes = hunks (diff before after) in
  List.iter print_hunk changes;
  Printf.printf "forward %b, back %b\n" (patch before changes = after)
    (patch after (List.map invert changes) = before);
  (try ignore (patch after changes) with Rejected line -> Printf.printf "rejected at line %d\n" (line + 1));
  let seed = ref 5 in
  let draw _ = seed := (!seed * 22695477 + 1) land 0x3fffffff; (!seed lsr 16) mod 4 in
  for round = 0 to 5 do
    let a = Array.init (round * 12) draw in
    let b = Array.init (50 - round * 5) draw in
    let script = diff a b in
    Printf.printf "%d against %d items: %d = %d edits, patched %b\n" (Array.length a) (Array.length b)
      (cost script) (distance a b) (patch a (hunks script) = b)
  done
