(* Canonical Huffman coding of standard input, packed into bytes and decoded again. *)
module Heap = struct
  type 'a t = { mutable data : 'a array; mutable size : int; before : 'a -> 'a -> bool }

  let create before = { data = [||]; size = 0; before }
  let swap h i j = let t = h.data.(i) in h.data.(i) <- h.data.(j); h.data.(j) <- t

  let push h x =
    if h.size = Array.length h.data then begin
      let bigger = Array.make (2 * h.size + 1) x in
      Array.blit h.data 0 bigger 0 h.size;
      h.data <- bigger
    end;
    h.data.(h.size) <- x;
    let i = ref h.size in
    h.size <- h.size + 1;
    while !i > 0 && h.before h.data.(!i) h.data.((!i - 1) / 2) do
      swap h !i ((!i - 1) / 2);
      i := (!i - 1) / 2
    done

  let pop h =
    let better i j = if j < h.size && h.before h.data.(j) h.data.(i) then j else i in
    let rec sink i =
      let j = better (better i (2 * i + 1)) (2 * i + 2) in
      if j <> i then (swap h i j; sink j) in
    h.size <- h.size - 1;
    swap h 0 h.size;
    sink 0;
    h.data.(h.size)
end

module Bits = struct
  type writer = { out : Buffer.t; mutable pending : int; mutable count : int }

  let writer () = { out = Buffer.create 64; pending = 0; count = 0 }

  let write w code length =
    w.pending <- (w.pending lsl length) lor code;
    w.count <- w.count + length;
    while w.count >= 8 do
      w.count <- w.count - 8;
      Buffer.add_char w.out (Char.chr (w.pending lsr w.count));
      w.pending <- w.pending land ((1 lsl w.count) - 1)
    done

  let close w =
    if w.count > 0 then write w 0 (8 - w.count);
    Buffer.contents w.out

  let reader s =
    let at = ref (-1) in
    fun () -> incr at; (Char.code s.[!at lsr 3] lsr (7 - !at land 7)) land 1
end

type tree = Leaf of char | Branch of tree * tree

let frequencies text =
  let counts = Array.make 256 0 in
  String.iter (fun c -> let i = Char.code c in counts.(i) <- counts.(i) + 1) text;
  counts

let build counts =
  let heap = Heap.create ( < ) in
  Array.iteri (fun i n -> if n > 0 then Heap.push heap (n, Leaf (Char.chr i))) counts;
  while heap.Heap.size > 1 do
    let m, a = Heap.pop heap in
    let n, b = Heap.pop heap in
    Heap.push heap (m + n, Branch (a, b))
  done;
  snd (Heap.pop heap)

let rec depths d = function
  | Leaf c -> [(max d 1, c)]
  | Branch (a, b) -> depths (d + 1) a @ depths (d + 1) b

let canonical lengths =
  let assign (next, previous, table) (length, c) =
    let code = next lsl (length - previous) in
    (code + 1, length, (c, (code, length)) :: table) in
  let _, _, table = List.fold_left assign (0, 0, []) (List.sort compare lengths) in
  List.rev table

let encode table text =
  let codes = Array.make 256 (0, 0) and w = Bits.writer () in
  List.iter (fun (c, entry) -> codes.(Char.code c) <- entry) table;
  String.iter (fun c -> let code, length = codes.(Char.code c) in Bits.write w code length) text;
  Bits.close w

let decode table count packed =
  let symbols = Hashtbl.create 64 and bit = Bits.reader packed in
  List.iter (fun (c, entry) -> Hashtbl.add symbols entry c) table;
  let rec symbol code length =
    let code = 2 * code + bit () in
    match Hashtbl.find_opt symbols (code, length) with
    | Some c -> c
    | None -> symbol code (length + 1) in
  let result = Bytes.create count in
  for i = 0 to count - 1 do Bytes.set result i (symbol 0 1) done;
  Bytes.to_string result

let entropy counts total =
  Array.fold_left (fun sum n ->
      if n = 0 then sum else let p = float n /. float total in sum -. p *. log p /. log 2.)
    0. counts

let binary (code, length) = String.init length (fun i -> "01".[(code lsr (length - 1 - i)) land 1])

let report text =
  let counts = frequencies text and size = String.length text in
  let table = canonical (depths 0 (build counts)) in
  let packed = encode table text in
  Printf.printf "%d bytes, %d symbols, entropy %.3f, packed into %d, restored %b\n" size
    (List.length table) (entropy counts size) (String.length packed) (decode table size packed = text);
  List.iteri (fun i (c, entry) ->
      if i < 5 || i = List.length table - 1 then Printf.printf " '%s'=%s" (Char.escaped c) (binary entry))
    table;
  print_string "\n ";
  String.iteri (fun i c -> if i < 24 then Printf.printf "%02x" (Char.code c)) packed;
  print_newline ()

let () =
  let input = Buffer.create 256 in
  (try while true do Buffer.add_char input (input_char stdin) done with End_of_file -> ());
  report (Buffer.contents input);
  report "zzzzzzzzz";
  report (String.concat "" (List.init 10 (fun i -> String.make (1 lsl i) (Char.chr (246 + i)))))
