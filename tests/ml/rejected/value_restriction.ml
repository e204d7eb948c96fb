(* A `ref` is not polymorphic. *)
let cell = ref []
let () = cell := [ 1 ]
let () = cell := [ "one" ]
