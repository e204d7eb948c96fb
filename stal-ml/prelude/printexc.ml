external to_string : exn -> string = "%exception_text"
