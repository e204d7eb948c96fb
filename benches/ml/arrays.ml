(* Loops over arrays: the sieve of Eratosthenes on a byte string, then the
   product of two square matrices of floats. *)

let count_primes limit =
  let composite = Bytes.make (limit + 1) '\000' in
  let count = ref 0 in
  for n = 2 to limit do
    if Bytes.get composite n = '\000' then begin
      incr count;
      let multiple = ref (n * n) in
      while !multiple <= limit do
        Bytes.set composite !multiple '\001';
        multiple := !multiple + n
      done
    end
  done;
  !count

let matrix n f =
  Array.init n (fun i -> Array.init n (fun j -> float_of_int (f i j)))

let multiply a b =
  let n = Array.length a in
  let c = Array.make_matrix n n 0. in
  for i = 0 to n - 1 do
    let out = c.(i) in
    for k = 0 to n - 1 do
      let factor = a.(i).(k) and row = b.(k) in
      for j = 0 to n - 1 do
        out.(j) <- out.(j) +. (factor *. row.(j))
      done
    done
  done;
  c

let sum m = Array.fold_left (Array.fold_left ( +. )) 0. m

let run rounds =
  let primes = ref 0 and total = ref 0. in
  for round = 1 to rounds do
    primes := !primes + count_primes (1_000_000 + (1000 * round));
    let a = matrix 180 (fun i j -> ((i * j) + round) mod 7) in
    let b = matrix 180 (fun i j -> (i + (3 * j)) mod 11) in
    total := !total +. sum (multiply a b)
  done;
  Printf.printf "primes %d product %d\n" !primes (int_of_float !total)

let rounds = 28

let () = run rounds
