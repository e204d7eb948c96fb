(* More than 20 integers and floats live at once, across calls, loops and a handler. *)
let rec mix n x = if n = 0 then x else (mix (n - 1) (x * 31 + n) + 1) land 0xffff

let across_calls s =
  let a = mix 1 s in let b = mix 2 a in let c = mix 3 b in let d = mix 1 c in
  let e = mix 2 d in let f = mix 3 e in let g = mix 1 f in let h = mix 2 g in
  let i = mix 3 h in let j = mix 1 i in let k = mix 2 j in let l = mix 3 k in
  let m = [a; l] in let n = string_of_int b in let o = Some c in let p = (d, e) in
  let q = mix 1 l in let r = mix 2 q in let t = mix 3 r in let u = mix 1 t in
  let v = float (mix 2 u) in let w = sqrt v in let x = mix 3 u in let y = mix 1 x in
  let z = try if y land 1 = 0 then raise Exit else mix 2 y with Exit -> a + k + u in
  a - b + 2 * c - d + 3 * e - f + 4 * g - h + 5 * i - j + 6 * k - l + List.length m
  + String.length n + Option.get o + snd p + q - r + 7 * t - u + truncate (v +. w) + x - y + z

let across_loop rounds =
  let a = ref 1 and b = ref 2 and c = ref 3 and d = ref 4 and e = ref 5 and f = ref 6
  and g = ref 7 and h = ref 8 and i = ref 9 and j = ref 10 and k = ref 11 and l = ref 12
  and m = ref 13 and n = ref 14 and o = ref 15 and p = ref 16 and q = ref 17 and r = ref 18
  and s = ref 19 and t = ref 20 and u = ref 21 and v = ref 22 in
  for step = 1 to rounds do
    a := (!v + step) land 1023; b := !b lxor !a; c := !b + !d; d := !c / 3; e := !d - !a;
    f := !e * !b mod 997; g := !f + !h; h := !g asr 1; i := !h lor 5; j := !i + !k;
    if step mod 7 = 0 then k := mix 2 !j else l := !l + 1;
    m := !l - !k; n := !m lsl (step land 3); o := !n + !p; p := !o mod 101; q := !q + !p;
    r := !q - !s; s := !r / 2; t := !s + !c; u := !u + !t land 15; v := !u + !g
  done;
  [!a; !b; !c; !d; !e; !f; !g; !h; !i; !j; !k; !l; !m; !n; !o; !p; !q; !r; !s; !t; !u; !v]

let floats x =
  let a = x +. 1. in let b = a *. 2. in let c = b -. x in let d = c /. 4. in let e = d +. a in
  let f = e *. b in let g = f -. c in let h = g /. 2. in let i = h +. d in let j = i -. e in
  let k = j *. 3. in let l = k +. f in let m = l -. g in let n = m /. 8. in let o = n +. h in
  let p = o -. i in let q = p *. 5. in let r = q +. j in let s = r -. k in let t = s +. l in
  let u = float (mix 3 (truncate t)) in
  a +. b *. c -. d +. e *. f -. g +. h *. i -. j +. k *. l -. m +. n *. o -. p +. q *. r -. s +. t *. u

let () =
  for s = 1 to 6 do Printf.printf "%d %.4f\n" (across_calls (s * s / 2)) (floats (float s)) done;
  List.iter (Printf.printf "%d ") (across_loop 500);
  print_newline ()
