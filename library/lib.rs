//! The container library, embedded so that the compiler needs no installed copy.

macro_rules! embed {
    ($($name:literal)*) => { &[$(($name, include_str!($name))),*] };
}

/// The name and the text of each file. A build script could list the folder, but every user would have to compile it.
pub const FILES: &[(&str, &str)] = embed!(
    "algorithm.moot" "array.moot" "bit_set.moot" "columns.moot" "deque.moot" "entry.moot" "grid.moot"
    "group.h" "hash_batch.moot" "hash_map.moot" "hash_rebuild.moot" "hash_set.moot" "hash_slots.moot"
    "hash_table.moot" "heap.moot" "heap_sort.moot" "keyed_sort.moot" "lanes.h" "lanes_avx2.h" "lanes_avx512.h"
    "lanes_choice.h" "lanes_neon.h" "lanes_sort.h" "list.moot" "memory.moot" "mixed.moot" "owning.moot"
    "parallel.moot" "parallel_sort.moot" "protocols.moot" "quick_sort.moot" "radix_sort.moot" "ranges.moot"
    "reverse.moot" "search.moot" "soa.moot" "sort_choice.moot" "sort_key.moot" "sort_plan.moot"
    "sort_steps.moot" "sorted_vec.moot" "stable_sort.moot" "string.moot" "string_sort.moot" "support.h"
    "text.moot" "tree.moot" "tree_map.moot" "tree_nodes.moot" "tree_set.moot" "vec.moot" "word_sort.moot"
);

#[cfg(test)]
mod tests {
    use super::FILES;

    #[test]
    fn every_file_of_the_folder_is_embedded() {
        let folder = std::fs::read_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
        let mut names: Vec<String> =
            folder.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.retain(|it| it.ends_with(".moot") || it.ends_with(".h"));
        names.sort();
        assert_eq!(FILES.iter().map(|it| it.0).collect::<Vec<_>>(), names);
    }
}
