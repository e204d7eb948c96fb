let show q =
  Printf.printf "%d %b:" (Queue.length q) (Queue.is_empty q);
  Queue.iter (Printf.printf " %d") q;
  print_newline ()

let () =
  let q = Queue.create () in
  List.iter (fun n -> Queue.add n q) [ 1; 2; 3 ];
  let other = Queue.copy q in
  Printf.printf "%d\n" (Queue.take q);
  Printf.printf "%d %d\n" (Queue.peek q) (Queue.top other);
  Queue.push 4 q;
  Queue.transfer q other;
  Queue.transfer q other;
  List.iter show [ q; other ];
  Printf.printf "%b %b\n" (Queue.take_opt q = None) (Queue.peek_opt other = Some 1);
  (try print_int (Queue.pop q) with Queue.Empty -> print_endline "empty");
  (try print_int (Queue.peek q) with Queue.Empty -> print_endline "empty");
  Queue.transfer other q;
  Printf.printf "%d\n" (Queue.fold (fun sum n -> (10 * sum) + n) 0 q);
  Queue.iter (fun n -> print_int n; if n > 2 then Queue.add (n - 1) q) q;
  print_newline ();
  while Queue.take_opt q <> None do
    show q
  done;
  Queue.add 9 q;
  show q;
  Queue.clear q;
  show q
