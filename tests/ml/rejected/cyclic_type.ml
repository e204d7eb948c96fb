(* A type would have to contain itself. *)
let rec flatten = function [] -> [] | first :: rest -> first :: flatten first
