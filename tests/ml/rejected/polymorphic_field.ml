(* Explicitly polymorphic types are outside the subset. *)
type identity = { apply : 'a. 'a -> 'a }
