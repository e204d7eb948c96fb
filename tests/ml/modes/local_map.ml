(* Polymorphic functions map and filter local lists into local lists. *)
(* heap bytes: 0 *)
let rec map (f @ local) (items @ local) =
  exclave (match items with [] -> [] | item :: rest -> let first = f item in first :: map f rest)

let rec keep (local_ wanted) (local_ items) = exclave_
  match items with
  | [] -> []
  | item :: rest -> if wanted item then item :: keep wanted rest else keep wanted rest

let rec range low high = exclave (if low > high then [] else low :: range (low + 1) high)

let report k =
  let squares = map (fun n -> exclave (n, n * n)) (range 1 12) in
  let chosen = keep (fun (n, _) -> n mod k = 0) squares in
  List.iter (fun n -> print_int n; print_char ' ') (map snd chosen);
  print_newline ()

let () = for k = 2 to 5 do report k done
