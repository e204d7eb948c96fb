(* A field is misspelt. *)
type box = { width : int }

let measure box = box.widht
