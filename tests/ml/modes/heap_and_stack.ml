(* Local records point to strings on the heap, which outlive them. *)
type labelled = { global_ text : string; weight : int }

let rec longest best (items @ local) =
  match items with
  | [] -> best
  | item :: rest -> longest (if String.length item.text > String.length best then item.text else best) rest

let rec nest n (items @ local) =
  if n = 0 then longest "" items
  else
    let item @ local = { text = String.make (n * 7 mod 11) 'x' ^ string_of_int n; weight = n } in
    nest (n - 1) (stack_ (item :: items)) [@nontail]

let () = List.iter print_endline (List.map (fun n -> nest n []) [ 1; 5; 25 ])
