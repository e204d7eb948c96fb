type 'a t = 'a option

let none = None
let some x = Some x
let get = function Some x -> x | None -> invalid_arg "option is None"
let is_some = function Some _ -> true | None -> false
let is_none = function Some _ -> false | None -> true
let join = function Some inner -> inner | None -> None
let to_list = function Some x -> [ x ] | None -> []
let bind option f = match option with Some x -> f x | None -> None
let map f = function Some x -> Some (f x) | None -> None
let iter f = function Some x -> f x | None -> ()
let equal same a b = match (a, b) with Some x, Some y -> same x y | _ -> is_some a = is_some b
let compare order a b = match (a, b) with Some x, Some y -> order x y | _ -> compare (is_some a) (is_some b)
