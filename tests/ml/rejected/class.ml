(* Classes are outside the subset. *)
class counter = object val mutable count = 0 end
