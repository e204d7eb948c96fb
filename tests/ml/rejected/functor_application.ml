(* Applying a functor of the library is outside the subset. *)
module Names = Map.Make (String)
