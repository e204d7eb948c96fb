(* Functors are outside the subset. *)
module Twice (Base : sig val n : int end) = struct
  let n = 2 * Base.n
end
