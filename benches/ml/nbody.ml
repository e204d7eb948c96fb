(* Floating-point arithmetic on mutable records: a star and five planets
   move under gravity, integrated by the semi-implicit Euler method. Prints
   the total energy before and after, and where the outermost planet ends. *)

type body = {
  mutable x : float;
  mutable y : float;
  mutable z : float;
  mutable vx : float;
  mutable vy : float;
  mutable vz : float;
  mass : float;
}

let star () = { x = 0.; y = 0.; z = 0.; vx = 0.; vy = 0.; vz = 0.; mass = 1. }

(* Planet [i] starts on a nearly circular, slightly tilted orbit. *)
let planet i =
  let k = float_of_int i in
  let side = if i mod 2 = 0 then 1. else -1. in
  let radius = k *. k in
  let speed = side /. sqrt radius in
  { x = side *. radius; y = 0.; z = 0.;
    vx = 0.; vy = speed; vz = 0.01 *. k *. speed;
    mass = 0.00002 *. k }

let attract a b dt =
  let dx = b.x -. a.x and dy = b.y -. a.y and dz = b.z -. a.z in
  let square = (dx *. dx) +. (dy *. dy) +. (dz *. dz) in
  let pull = dt /. (square *. sqrt square) in
  let on_a = pull *. b.mass and on_b = pull *. a.mass in
  a.vx <- a.vx +. (dx *. on_a);
  a.vy <- a.vy +. (dy *. on_a);
  a.vz <- a.vz +. (dz *. on_a);
  b.vx <- b.vx -. (dx *. on_b);
  b.vy <- b.vy -. (dy *. on_b);
  b.vz <- b.vz -. (dz *. on_b)

let step bodies dt =
  let last = Array.length bodies - 1 in
  for i = 0 to last do
    for j = i + 1 to last do
      attract bodies.(i) bodies.(j) dt
    done
  done;
  for i = 0 to last do
    let b = bodies.(i) in
    b.x <- b.x +. (dt *. b.vx);
    b.y <- b.y +. (dt *. b.vy);
    b.z <- b.z +. (dt *. b.vz)
  done

let norm2 x y z = (x *. x) +. (y *. y) +. (z *. z)

let energy bodies =
  let total = ref 0. in
  Array.iteri
    (fun i a ->
      total := !total +. (0.5 *. a.mass *. norm2 a.vx a.vy a.vz);
      for j = 0 to i - 1 do
        let b = bodies.(j) in
        let distance = sqrt (norm2 (a.x -. b.x) (a.y -. b.y) (a.z -. b.z)) in
        total := !total -. (a.mass *. b.mass /. distance)
      done)
    bodies;
  !total

let run steps =
  let bodies = Array.init 6 (fun i -> if i = 0 then star () else planet i) in
  let before = energy bodies in
  for _ = 1 to steps do
    step bodies 0.001
  done;
  Printf.printf "energy %.10f %.10f at %.4f %.4f\n" before (energy bodies)
    bodies.(5).x bodies.(5).y

let steps = 4_000_000

let () = run steps
