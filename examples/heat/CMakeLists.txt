cmake_minimum_required(VERSION 3.21)
project(heat LANGUAGES CXX)

include(../../cmake/Moot.cmake)
find_package(OpenMP REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI)

add_executable(heat main.cpp)
moot_target_sources(heat stencil.moot)
target_link_libraries(heat PRIVATE OpenMP::OpenMP_CXX)

if(MPI_FOUND)
  target_link_libraries(heat PRIVATE MPI::MPI_CXX)
  target_compile_definitions(heat PRIVATE WITH_MPI)
endif()
