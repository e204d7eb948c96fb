cmake_minimum_required(VERSION 3.20)
project(program C)
find_program(STAL stal REQUIRED)

# Verifies and assembles STAL files, and links them and the runtime into a target.
function(target_stal_sources target)
    set(objects)
    foreach(source IN LISTS ARGN)
        cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
        string(MAKE_C_IDENTIFIER "${source}" name)
        set(object "${CMAKE_CURRENT_BINARY_DIR}/${target}-${name}.o")
        add_custom_command(OUTPUT "${object}" DEPENDS "${path}" "${STAL}" VERBATIM
            COMMAND "${STAL}" asm -g "${path}" -o "${object}")
        list(APPEND objects "${object}")
    endforeach()

    set(runtime "${CMAKE_CURRENT_BINARY_DIR}/${target}-libstal_rt.a")
    add_custom_command(OUTPUT "${runtime}" DEPENDS "${STAL}" VERBATIM COMMAND "${STAL}" runtime -o "${runtime}")
    target_sources(${target} PRIVATE ${objects} "${runtime}")
    target_link_libraries(${target} PRIVATE "${runtime}")
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE C)

    # A linker matches only names, so the types are checked across the objects first.
    add_custom_command(TARGET ${target} PRE_LINK VERBATIM COMMAND "${STAL}" check --link ${objects})
endfunction()

add_executable(program)
target_stal_sources(program main.stal list.stal)
