(* A local parameter may not be stored, even if nothing calls the function. *)
let saved = ref []
let keep (items @ local) = saved := 0 :: items
