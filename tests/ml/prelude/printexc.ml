let () =
  List.iter
    (fun e -> print_endline (Printexc.to_string e))
    [ Not_found; Division_by_zero; End_of_file; Failure "a b"; Invalid_argument "index out of bounds" ]
