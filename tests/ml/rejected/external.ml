(* A program cannot declare an `external`. *)
external clock : unit -> int = "clock"
