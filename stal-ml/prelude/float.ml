type t = float

let zero = 0.0
let one = 1.0
let minus_one = -1.0
let pi = 3.141592653589793
let infinity = infinity
let neg_infinity = neg_infinity
let nan = nan
let max_float = max_float
let min_float = min_float
let epsilon = epsilon_float

let neg x = -.x
let add x y = x +. y
let sub x y = x -. y
let mul x y = x *. y
let div x y = x /. y
let rem x y = mod_float x y
let pow x y = x ** y
let abs x = abs_float x
let atan2 y x = atan2 y x
let hypot x y = hypot x y
let ldexp x n = ldexp x n
let copy_sign x sign = copysign x sign
let exp2 x = 2.0 ** x
let sqrt x = sqrt x
let exp x = exp x
let expm1 x = expm1 x
let log x = log x
let log10 x = log10 x
let log1p x = log1p x
let sin x = sin x
let cos x = cos x
let tan x = tan x
let asin x = asin x
let acos x = acos x
let atan x = atan x
let sinh x = sinh x
let cosh x = cosh x
let tanh x = tanh x
let asinh x = asinh x
let acosh x = acosh x
let atanh x = atanh x
let floor x = floor x
let ceil x = ceil x
let frexp x = frexp x
let modf x = modf x
let classify_float x = classify_float x

let of_int n = float_of_int n
let to_int x = int_of_float x
let of_string s = float_of_string s
let of_string_opt s = float_of_string_opt s
let to_string x = string_of_float x

let is_nan (x : float) = x <> x
let is_finite x = Runtime.is_finite x
let is_integer x = floor x = x && is_finite x
let sign_bit x = Runtime.is_negative x
let trunc x = if x < 0.0 then ceil x else floor x

let round x =
  let whole = trunc x in
  let rest = x -. whole in
  if rest >= 0.5 then whole +. 1.0 else if rest <= -0.5 then whole -. 1.0 else whole

(* Splitting off the exponent makes it exact on powers of two. *)
let log2 x =
  let m, e = frexp x in
  if m < 0.75 then float (e - 1) +. (log (m +. m) /. log_of_2_) else float e +. (log m /. log_of_2_)

(* A step of Newton's method makes up for 1/3 being inexact. *)
let cbrt x =
  if x = 0.0 || not (is_finite x) then x
  else
    let root = copysign (abs x ** (1.0 /. 3.0)) x in
    root -. ((root -. (x /. (root *. root))) /. 3.0)

(* As <, but with -0 below +0. *)
let below_ x y = x < y || (x = y && sign_bit x)
let min x y = if is_nan x || below_ x y then x else y
let max x y = if is_nan x || below_ y x then x else y
let min_max x y = (min x y, max x y)
let min_num x y = if is_nan y || below_ x y then x else y
let max_num x y = if is_nan y || below_ y x then x else y
let equal (x : float) y = compare x y = 0
let compare (x : float) y = compare x y
let hash x = Runtime.hash_finish (Runtime.hash_float 0 x)
