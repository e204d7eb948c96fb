(* A `;` ends the `if` before its `else`. *)
let report n = if n > 0 then print_int n; print_newline () else print_string "none"
