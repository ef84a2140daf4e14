(* The names that need no [open], and that a project may well have too. *)

type int and char and string and bytes and float and bool and unit and exn and array and list
and option = None | Some and result = Ok | Error and ref

exception Exit exception Failure exception Invalid_argument exception Not_found

let abs, compare, decr, exit, failwith, float, flush, fst, ignore, incr, input, invalid_arg, max,
    min, not, output, pred, raise, ref, snd, succ = ()
