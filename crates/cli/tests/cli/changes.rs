//! `wee remove` and `wee compact`.

use crate::{Desk, bases};
use std::time::Instant;

#[test]
fn documents_go_by_name_by_list_and_by_file() {
    let desk = Desk::new();
    desk.write("a", "red fig\nsecret\npear\n").write("b", "fig\n").write("private/c", "plum\nlime\n");
    desk.ok("build a b private -o index --format lines --shard-size 12");
    assert_eq!(desk.with_notes("remove index a:2").1, "wee: index: removed 1 document\n");
    desk.write("list", desk.ok("documents index fig")).ok("remove index --names - < list");
    assert_eq!(desk.ok("extract index"), "pear\nplum\nlime\n");
    desk.ok("remove index --file private/");
    assert_eq!(desk.ok("info index --documents"), "a:3\t4\n");
    let left = desk.shard_files("index").into_keys().chain(["index/manifest.json".to_owned()]);
    assert_eq!(Vec::from_iter(left.map(|it| String::from_utf8_lossy(&desk.read(&it)).contains("private"))), [false; 2]);
}

#[test]
fn a_change_that_makes_no_sense_changes_nothing() {
    let desk = Desk::with_index(">a\nACGT\n>b\nGGCC\n", "--shard-size 4");
    let before = (desk.read("index/manifest.json"), desk.shard_files("index"));
    desk.fails("remove index a c", "no document is named \"c\"");
    desk.fails("remove index --file in", "an index cannot be empty");
    desk.fails("remove index --names absent", "absent");
    desk.fails("remove index", "required");
    desk.fails("compact index --shard-size 0", "more than zero");
    desk.fails("compact absent", "absent");
    desk.ok("build in -o file");
    desk.fails("remove file a", "build one with --shard-size");
    desk.write("empty", "").ok("remove index --names empty");
    assert_eq!(desk.with_notes("compact index").1, "wee: index: 0 shards fewer\n");
    assert_eq!((desk.read("index/manifest.json"), desk.shard_files("index")), before);
}

#[test]
fn a_damaged_shard_is_not_rewritten_as_if_it_were_whole() {
    let desk = Desk::with_index(format!(">a\n{}\n>b\nACGT\n", bases(5000, 1)), "--shard-size 1M");
    let shard = desk.shard_files("index").into_keys().next().unwrap();
    let mut bytes = desk.read(&shard);
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    desk.write(&shard, bytes).fails("remove index b", &shard);
}

#[test]
fn compacting_keeps_how_the_next_append_reads() {
    let desk = Desk::with_index("{\"body\":\"fig\"}\n", "--text-field body --shard-size 1M");
    desk.ok("build in -o index --append");
    assert_eq!(desk.with_notes("compact index").1, "wee: index: 1 shard fewer\n");
    desk.ok("build in -o index --append");
    assert_eq!(desk.ok("documents index fig"), "1\n2\n3\n");
}

#[test]
fn a_killed_change_leaves_the_old_index_or_the_new_one() {
    let desk = Desk::new();
    desk.write("in", String::from_iter((0..8).map(|number| format!(">s{number}\n{}\n", bases(2000, number)))));
    for (change, shards) in [("remove index s0 s3 s7", 4), ("compact index --shard-size 9000", 2)] {
        let build = || desk.ok("build in -o index --shard-size 4000");
        build();
        let (old, start) = (desk.ok("extract index"), Instant::now());
        desk.ok(change);
        let (time, new, files) = (start.elapsed(), desk.ok("extract index"), desk.shard_files("index"));
        assert_eq!(files.len(), shards);
        for eighth in 0..8 {
            build();
            desk.kill_at(change, "index", 0, time * eighth / 8);
            assert!([&old, &new].contains(&&desk.ok("extract index")), "{change}");
            // It may find its documents gone already, and still deletes what was left.
            desk.run(change);
            assert!(desk.ok("extract index") == new && desk.shard_files("index").keys().eq(files.keys()), "{change}");
        }
    }
}
