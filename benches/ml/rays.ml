(* A ray tracer with shadows and reflections, over 4,096 spheres in a tree of
   bounding spheres. The scene lives for the whole run; vectors, rays and
   hits are short-lived. The search of the tree returns only the index of
   the nearest sphere, and shading returns an integer brightness. *)

type vec = { x : float; y : float; z : float }
type ray = { origin : vec; direction : vec }
type sphere = { centre : vec; radius : float }
type hit = { point : vec; normal : vec }
type tree = One of int | Group of sphere * tree * tree

let add a b = { x = a.x +. b.x; y = a.y +. b.y; z = a.z +. b.z }
let sub a b = { x = a.x -. b.x; y = a.y -. b.y; z = a.z -. b.z }
let scale k a = { x = k *. a.x; y = k *. a.y; z = k *. a.z }
let dot a b = (a.x *. b.x) +. (a.y *. b.y) +. (a.z *. b.z)
let length a = sqrt (dot a a)
let normalise a = scale (1. /. length a) a

(* Sphere [i] sits near a point of a 16 by 16 by 16 grid. The coordinates
   take turns at the bits of [i], so a range of indices is a compact block. *)
let spheres =
  let rec cell bits = if bits = 0 then 0 else (bits land 1) + (2 * cell (bits lsr 3)) in
  let noise i k = float_of_int (((i * i) + k) * k mod 101) /. 101. in
  Array.init 4096 (fun i ->
      let place axis k = float_of_int (cell (i lsr axis)) -. 7.75 +. (0.5 *. noise i k) in
      { centre = { x = place 0 17; y = place 1 29; z = place 2 43 };
        radius = 0.12 +. (0.13 *. noise i 59) })

let enclose first count =
  let members = Array.sub spheres first count in
  let sum = Array.fold_left (fun v s -> add v s.centre) { x = 0.; y = 0.; z = 0. } members in
  let centre = scale (1. /. float_of_int count) sum in
  let reach r s = max r (length (sub s.centre centre) +. s.radius) in
  { centre; radius = Array.fold_left reach 0. members }

let rec build first count =
  if count = 1 then One first
  else
    let half = count / 2 in
    Group (enclose first count, build first half, build (first + half) (count - half))

let scene = build 0 (Array.length spheres)
let light = normalise { x = -1.; y = 2.; z = -3. }

(* How far along the ray it enters the sphere; negative if it starts inside. *)
let entry ray sphere =
  let offset = sub sphere.centre ray.origin in
  let along = dot offset ray.direction in
  let square = (sphere.radius *. sphere.radius) -. dot offset offset +. (along *. along) in
  if square < 0. then None
  else
    let half_chord = sqrt square in
    if along +. half_chord < 0. then None else Some (along -. half_chord)

(* Does the ray reach [sphere] before the sphere of index [best] (-1: none)? *)
let sooner ray sphere best =
  match entry ray sphere with
  | None -> false
  | Some distance -> (
      best < 0
      || match entry ray spheres.(best) with
         | Some limit -> distance < limit
         | None -> true)

let rec nearest ray best = function
  | One i -> if sooner ray spheres.(i) best then i else best
  | Group (bound, a, b) ->
      if sooner ray bound best then nearest ray (nearest ray best a) b else best

let rec blocked ray = function
  | One i -> sooner ray spheres.(i) (-1)
  | Group (bound, a, b) -> sooner ray bound (-1) && (blocked ray a || blocked ray b)

let cast ray =
  let i = nearest ray (-1) scene in
  if i < 0 then None
  else
    match entry ray spheres.(i) with
    | None -> None
    | Some distance ->
        let point = add ray.origin (scale distance ray.direction) in
        Some { point; normal = normalise (sub point spheres.(i).centre) }

let rec brightness ray bounces =
  match cast ray with
  | None -> 30
  | Some { point; normal } ->
      let origin = add point (scale 0.0001 normal) in
      let facing = dot normal light in
      let direct =
        if facing <= 0. || blocked { origin; direction = light } scene then 10
        else 10 + int_of_float (160. *. facing)
      in
      if bounces = 0 then direct
      else
        let direction = sub ray.direction (scale (2. *. dot ray.direction normal) normal) in
        direct + (brightness { origin; direction } (bounces - 1) / 3)

let run side =
  let eye = { x = 0.4; y = 0.7; z = -24. } in
  let across i = (float_of_int i /. float_of_int side) -. 0.5 in
  let total = ref 0 in
  for row = 0 to side - 1 do
    for column = 0 to side - 1 do
      let direction = normalise { x = across column; y = across row; z = 1. } in
      total := !total + brightness { origin = eye; direction } 2
    done
  done;
  Printf.printf "brightness %d\n" !total

let image_side = 340

let () = run image_side
