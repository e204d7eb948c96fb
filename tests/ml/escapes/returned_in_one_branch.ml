(* Only one arm of a match returns the `stack_` object. *)
let clamp limit n =
  let fallback = stack_ (Some limit) in
  match n with 0 -> None | _ when n > limit -> fallback | _ -> Some n

let () = match clamp (read_int ()) 9 with Some n -> print_int n | None -> ()
