(* Parses JSON from standard input, prints it two ways, queries it and reports errors. *)
type json =
  | Null
  | Bool of bool
  | Int of int
  | Float of float
  | String of string
  | List of json list
  | Object of (string * json) list

type cursor = { text : string; mutable at : int }
exception Bad of int * string

let fail c why = raise (Bad (c.at, why))
let peek c = if c.at < String.length c.text then c.text.[c.at] else '\000'
let advance c = c.at <- c.at + 1
let next c = let ch = peek c in advance c; ch
let rec skip c = match peek c with ' ' | '\t' | '\n' | '\r' -> advance c; skip c | _ -> ()
let accept c ch = skip c; peek c = ch && (advance c; true)
let require c ch = if not (accept c ch) then fail c (Printf.sprintf "expected %c" ch)

let keyword c word value =
  String.iter (fun ch -> if next c <> ch then fail c ("expected " ^ word)) word;
  value

let hex_digit c =
  match Char.lowercase_ascii (next c) with
  | '0' .. '9' as d -> Char.code d - 48
  | 'a' .. 'f' as d -> Char.code d - 87
  | _ -> fail c "expected a hex digit"

let add_utf8 b code =
  let byte n = Buffer.add_char b (Char.chr n) in
  let low shift = byte (0x80 lor ((code lsr shift) land 0x3f)) in
  if code < 0x80 then byte code
  else if code < 0x800 then (byte (0xc0 lor (code lsr 6)); low 0)
  else (byte (0xe0 lor (code lsr 12)); low 6; low 0)

let parse_string c =
  require c '"';
  let b = Buffer.create 16 in
  let rec loop () =
    match next c with
    | '"' -> Buffer.contents b
    | '\000' .. '\031' -> fail c "unfinished string"
    | '\\' ->
      begin match next c with
        | 'n' -> Buffer.add_char b '\n'
        | 't' -> Buffer.add_char b '\t'
        | ('"' | '\\' | '/') as ch -> Buffer.add_char b ch
        | 'u' ->
          let code = ref 0 in
          for _ = 1 to 4 do code := !code * 16 + hex_digit c done;
          add_utf8 b !code
        | _ -> fail c "unknown escape"
      end;
      loop ()
    | ch -> Buffer.add_char b ch; loop () in
  loop ()

let parse_number c =
  let start = c.at in
  while String.contains "+-.eE0123456789" (peek c) do advance c done;
  let s = String.sub c.text start (c.at - start) in
  match int_of_string_opt s with
  | Some n -> Int n
  | None -> (try Float (float_of_string s) with Failure _ -> fail c "bad number")

let sequence c close item =
  let rec rest acc =
    let acc = item c :: acc in
    if accept c ',' then rest acc else (require c close; List.rev acc) in
  advance c;
  if accept c close then [] else rest []

let rec value c =
  skip c;
  match peek c with
  | 'n' -> keyword c "null" Null
  | 't' -> keyword c "true" (Bool true)
  | 'f' -> keyword c "false" (Bool false)
  | '"' -> String (parse_string c)
  | '-' | '0' .. '9' -> parse_number c
  | '[' -> List (sequence c ']' value)
  | '{' -> Object (sequence c '}' member)
  | _ -> fail c "expected a value"

and member c =
  let key = parse_string c in
  require c ':';
  (key, value c)

let parse text =
  let c = { text; at = 0 } in
  let v = value c in
  skip c;
  if c.at < String.length text then fail c "text after the value" else v

let quote s =
  let b = Buffer.create 16 in
  String.iter (function
      | '\n' -> Buffer.add_string b "\\n"
      | ('"' | '\\') as ch -> Buffer.add_char b '\\'; Buffer.add_char b ch
      | ch when ch < ' ' -> Buffer.add_string b (Printf.sprintf "\\u%04x" (Char.code ch))
      | ch -> Buffer.add_char b ch)
    s;
  "\"" ^ Buffer.contents b ^ "\""

let rec compact = function
  | Null -> "null"
  | Bool b -> string_of_bool b
  | Int n -> string_of_int n
  | Float f -> Printf.sprintf (* enough digits for the input *) "%.12g" f
  | String s -> quote s
  | List l -> "[" ^ String.concat "," (List.map compact l) ^ "]"
  | Object l -> "{" ^ String.concat "," (List.map (fun (k, v) -> quote k ^ ":" ^ compact v) l) ^ "}"

let rec indented pad v =
  let flat = compact v and inner = pad ^ "  " in
  let block left right lines = left ^ "\n" ^ inner ^ String.concat (",\n" ^ inner) lines ^ "\n" ^ pad ^ right in
  match v with
  | _ when String.length flat <= 40 -> flat
  | List l -> block "[" "]" (List.map (indented inner) l)
  | Object l -> block "{" "}" (List.map (fun (k, v) -> quote k ^ ": " ^ indented inner v) l)
  | _ -> flat

let rec select path v =
  match path, v with
  | [], _ -> [v]
  | "*" :: rest, List l -> List.concat (List.map (select rest) l)
  | key :: rest, Object l when List.mem_assoc key l -> select rest (List.assoc key l)
  | key :: rest, List l ->
    (match List.nth l (int_of_string key) with v -> select rest v | exception Failure _ -> [])
  | _ -> []

let () =
  let rec lines acc = match read_line () with l -> lines (l :: acc) | exception End_of_file -> List.rev acc in
  let doc = parse (String.concat "\n" (lines [])) in
  print_endline (indented "" doc);
  Printf.printf "round trips: %b %b\n" (parse (compact doc) = doc) (parse (indented "" doc) = doc);
  List.iter (fun path ->
      Printf.printf "%s -> %s\n" path (compact (List (select (String.split_on_char '.' path) doc))))
    ["station"; "days.*.rain"; "days.1.wind.*"; "days.9"; "days.first"; "nest.0.0.0"];
  List.iter (fun text ->
      try print_endline (compact (parse text)) with Bad (at, why) -> Printf.printf "%s: %s at %d\n" text why at)
    ["[1, 2"; "{\"a\" 1}"; "[1,]"; "trve"; "\"open"; "\"\\u12g4\""; "1.2.3"; "{} {}"]
