(* A ray tracer with shadows and mirrors that prints its picture in ASCII. *)
type vec = { x : float; y : float; z : float }

let vec x y z = { x; y; z }
let ( +| ) a b = { x = a.x +. b.x; y = a.y +. b.y; z = a.z +. b.z }
let ( -| ) a b = { x = a.x -. b.x; y = a.y -. b.y; z = a.z -. b.z }
let ( *| ) k v = { x = k *. v.x; y = k *. v.y; z = k *. v.z }
let dot a b = a.x *. b.x +. a.y *. b.y +. a.z *. b.z
let cross a b =
  { x = a.y *. b.z -. a.z *. b.y; y = a.z *. b.x -. a.x *. b.z; z = a.x *. b.y -. a.y *. b.x }
let length v = sqrt (dot v v)
let unit v = (1. /. length v) *| v

type ray = { origin : vec; dir : vec }
type shape =
  | Sphere of vec * float
  | Plane of vec * float
  | Disc of vec * vec * float
type material = { colour : vec -> float; mirror : float; gloss : int }
type solid = { shape : shape; material : material }
type light = { towards : vec; strength : float }

let epsilon = 1e-6
let along { origin; dir } t = origin +| t *| dir

let rec distance ray = function
  | Sphere (centre, radius) ->
    let offset = centre -| ray.origin in
    let mid = dot offset ray.dir in
    let square = radius *. radius -. dot offset offset +. mid *. mid in
    if square < 0. then None
    else
      let half = sqrt square in
      if mid -. half > epsilon then Some (mid -. half)
      else if mid +. half > epsilon then Some (mid +. half)
      else None
  | Plane (normal, level) ->
    let slope = dot normal ray.dir in
    if abs_float slope < epsilon then None
    else
      let t = (level -. dot normal ray.origin) /. slope in
      if t > epsilon then Some t else None
  | Disc (centre, normal, radius) ->
    (match distance ray (Plane (normal, dot normal centre)) with
     | Some t as hit when length (along ray t -| centre) <= radius -> hit
     | _ -> None)

let normal_at p = function
  | Sphere (centre, radius) -> (1. /. radius) *| (p -| centre)
  | Plane (normal, _) | Disc (_, normal, _) -> normal

let plain shade = { colour = (fun _ -> shade); mirror = 0.; gloss = 0 }
let chequers p =
  let cell v = int_of_float (floor (v /. 2.)) in
  if (cell p.x + cell p.z) land 1 = 0 then 0.75 else 0.2

let scene =
  [ { shape = Plane (vec 0. 1. 0., 0.); material = { (plain 0.) with colour = chequers } };
    { shape = Sphere (vec (-1.4) 1.2 0.3, 1.2); material = { (plain 0.95) with gloss = 12 } };
    { shape = Sphere (vec 1.4 1. (-0.4), 1.); material = { (plain 0.35) with mirror = 0.6; gloss = 30 } };
    { shape = Disc (vec 3.9 2.4 3., unit (vec (-0.4) 0.2 (-1.)), 0.9); material = plain 1. } ]

let lights =
  [ { towards = unit (vec (-1.) 1.5 (-1.2)); strength = 0.8 };
    { towards = unit (vec 2. 1. (-0.5)); strength = 0.2 } ]

type counts = { mutable rays : int; mutable shadowed : int; mutable bounces : int }
let counts = { rays = 0; shadowed = 0; bounces = 0 }

let nearest ray =
  counts.rays <- counts.rays + 1;
  List.fold_left (fun best solid ->
      match distance ray solid.shape, best with
      | Some t, Some (t', _) when t >= t' -> best
      | Some t, _ -> Some (t, solid)
      | None, _ -> best)
    None scene

let blocked ray = List.exists (fun s -> Option.is_some (distance ray s.shape)) scene

let rec raised x = function
  | 0 -> 1.
  | n when n mod 2 = 0 -> raised (x *. x) (n / 2)
  | n -> x *. raised x (n - 1)

let rec trace depth ray =
  match nearest ray with
  | None -> 0.
  | Some (t, { shape; material = { colour; mirror; gloss } }) ->
    let p = along ray t in
    let n = normal_at p shape in
    let bounce = ray.dir -| (2. *. dot ray.dir n) *| n in
    let lit { towards; strength } =
      let facing = dot n towards in
      if facing <= 0. then 0.
      else if blocked { origin = p; dir = towards } then begin
        counts.shadowed <- counts.shadowed + 1;
        0.
      end else
        let shine = if gloss = 0 then 0. else raised (max 0. (dot bounce towards)) gloss in
        strength *. (facing *. colour p +. shine) in
    let direct = List.fold_left (fun sum l -> sum +. lit l) 0.12 lights in
    let reflected =
      if mirror > 0. && depth > 0 then begin
        counts.bounces <- counts.bounces + 1;
        mirror *. trace (depth - 1) { origin = p; dir = bounce }
      end else 0. in
    (direct +. reflected) /. (1. +. t *. t /. 900.)

let camera eye target =
  let forward = unit (target -| eye) in
  let right = unit (cross (vec 0. 1. 0.) forward) in
  let up = cross forward right in
  fun u v -> { origin = eye; dir = unit (forward +| u *| right +| v *| up) }

let () =
  let columns = 56 and rows = 20 and ramp = " .:-=+*#%@" in
  let shoot = camera (vec 0.1 2.1 (-6.)) (vec 0.2 1. 0.) and total = ref 0. in
  for row = 0 to rows - 1 do
    let line = Bytes.make columns ' ' in
    for column = 0 to columns - 1 do
      let u = (float column +. 0.5) /. float columns -. 0.5
      and v = 0.5 -. (float row +. 0.5) /. float rows in
      let value = trace 2 (shoot (1.1 *. u) (0.7 *. v)) in
      total := !total +. value;
      Bytes.set line column ramp.[min 9 (truncate (value *. 10.))]
    done;
    Printf.printf "|%s|\n" (Bytes.to_string line)
  done;
  Printf.printf "%d rays, %d shadowed, %d bounces, brightness %.4f\n"
    counts.rays counts.shadowed counts.bounces !total
