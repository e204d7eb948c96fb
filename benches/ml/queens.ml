(* Counts the solutions of the n-queens problem on every board up to a given
   size, and the knight's tours of a 5 by 5 board from a corner. In both
   searches the partial solution is a list that grows on the way down the
   recursion and is dropped on the way back. *)

type square = { row : int; column : int }

let attacks a b =
  a.column = b.column || abs (a.column - b.column) = abs (a.row - b.row)

let rec queens size row placed =
  if row = size then 1
  else begin
    let count = ref 0 in
    for column = 0 to size - 1 do
      let queen = { row; column } in
      if not (List.exists (fun other -> attacks queen other) placed) then
        count := !count + queens size (row + 1) (queen :: placed)
    done;
    !count
  end

let jumps = [ (1, 2); (2, 1); (2, -1); (1, -2); (-1, -2); (-2, -1); (-2, 1); (-1, 2) ]

let inside size s = s.row >= 0 && s.row < size && s.column >= 0 && s.column < size

let rec visited s = function
  | [] -> false
  | t :: rest -> (s.row = t.row && s.column = t.column) || visited s rest

let rec tours size remaining here path =
  if remaining = 0 then 1
  else
    List.fold_left
      (fun count (down, right) ->
        let there = { row = here.row + down; column = here.column + right } in
        if inside size there && not (visited there path) then
          count + tours size (remaining - 1) there (here :: path)
        else count)
      0 jumps

let run largest =
  let solutions = ref 0 in
  for size = 1 to largest do
    solutions := !solutions + queens size 0 []
  done;
  Printf.printf "queens %d tours %d\n" !solutions
    (tours 5 24 { row = 0; column = 0 } [])

let largest_board = 11

let () = run largest_board
