(* Objects are outside the subset. *)
let greeter = object method greet = "hello" end
