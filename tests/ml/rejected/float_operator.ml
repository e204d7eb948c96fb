(* An integer operator is used on floats. *)
let mean a b = (a +. b) / 2.0
