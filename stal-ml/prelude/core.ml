(* The types, exceptions and operations that the compiler knows by name. All are visible to programs.
   It declares int, float, char, string, bytes, 'a array, bool, unit, 'a list and exn itself. *)

type 'a option = None | Some of 'a
type ('a, 'b) result = Ok of 'a | Error of 'b
type 'a ref = { mutable contents : 'a }

exception Not_found
exception Exit
exception Division_by_zero
exception End_of_file
exception Out_of_memory
exception Stack_overflow
exception Failure of string
exception Invalid_argument of string
exception Sys_error of string
exception Match_failure of (string * int * int)
exception Assert_failure of (string * int * int)

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%apply_reversed"
external ignore : 'a -> unit = "%ignore"

external ( = ) : 'a -> 'a -> bool = "%equal"
external ( <> ) : 'a -> 'a -> bool = "%not_equal"
external ( < ) : 'a -> 'a -> bool = "%less"
external ( <= ) : 'a -> 'a -> bool = "%less_equal"
external ( > ) : 'a -> 'a -> bool = "%greater"
external ( >= ) : 'a -> 'a -> bool = "%greater_equal"
external compare : 'a -> 'a -> int = "%compare"
external ( == ) : 'a -> 'a -> bool = "%same"
external ( != ) : 'a -> 'a -> bool = "%not_same"

external not : bool -> bool = "%not"
external ( && ) : bool -> bool -> bool = "%and_also"
external ( & ) : bool -> bool -> bool = "%and_also"
external ( || ) : bool -> bool -> bool = "%or_else"
external ( or ) : bool -> bool -> bool = "%or_else"

external ( + ) : int -> int -> int = "%add"
external ( - ) : int -> int -> int = "%sub"
external ( * ) : int -> int -> int = "%mul"
external ( / ) : int -> int -> int = "%div"
external ( mod ) : int -> int -> int = "%rem"
external ( land ) : int -> int -> int = "%and"
external ( lor ) : int -> int -> int = "%or"
external ( lxor ) : int -> int -> int = "%xor"
external ( lsl ) : int -> int -> int = "%shl"
external ( lsr ) : int -> int -> int = "%shr"
external ( asr ) : int -> int -> int = "%sar"

external ( +. ) : float -> float -> float = "%fadd"
external ( -. ) : float -> float -> float = "%fsub"
external ( *. ) : float -> float -> float = "%fmul"
external ( /. ) : float -> float -> float = "%fdiv"
external sqrt : float -> float = "%fsqrt"
external float : int -> float = "%itof"
external float_of_int : int -> float = "%itof"
external truncate : float -> int = "%ftoi"
external int_of_float : float -> int = "%ftoi"
external int_of_char : char -> int = "%identity"

(* A name without % is one of STAL's built-ins. *)
external ( ** ) : float -> float -> float = "pow"
external exp : float -> float = "exp"
external expm1 : float -> float = "expm1"
external log : float -> float = "log"
external log10 : float -> float = "log10"
external log1p : float -> float = "log1p"
external sin : float -> float = "sin"
external cos : float -> float = "cos"
external tan : float -> float = "tan"
external asin : float -> float = "asin"
external acos : float -> float = "acos"
external atan : float -> float = "atan"
external atan2 : float -> float -> float = "atan2"
external sinh : float -> float = "sinh"
external cosh : float -> float = "cosh"
external tanh : float -> float = "tanh"
external hypot : float -> float -> float = "hypot"
external floor : float -> float = "floor"
external mod_float : float -> float -> float = "fmod"
external print_string : string -> unit = "print_bytes"
external print_bytes : bytes -> unit = "print_bytes"
external print_char : char -> unit = "print_char"
external print_int : int -> unit = "print_int"
external prerr_string : string -> unit = "eprint_bytes"

external fst : 'a * 'b -> 'a = "%field0"
external snd : 'a * 'b -> 'b = "%field1"
external ref : 'a -> 'a ref = "%make_ref"
external ( ! ) : 'a ref -> 'a = "%field0"
external ( := ) : 'a ref -> 'a -> unit = "%set_field0"

let ( ~- ) n = 0 - n
let ( ~+ ) (n : int) = n
let ( ~-. ) x = x *. -1.0
let ( ~+. ) (x : float) = x
let incr r = r := !r + 1
let decr r = r := !r - 1
let failwith why = raise (Failure why)
let invalid_arg why = raise (Invalid_argument why)
