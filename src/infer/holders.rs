//! Which members hold a word. Until a member is checked, that is all that is known of what it reads.

use super::parts::{checked_files, members_in};
use crate::model::{Member, Part, Program};
use crate::source::FileId;
use crate::syntax::lexer::{TokenKind, tokens_in};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// By the hash of each word, in the order of the files.
pub struct Holders(FxHashMap<u64, Vec<(FileId, Member)>>);

impl Holders {
    pub fn new(program: &Program) -> Holders {
        let of_file = |file| members_in(program, file).map(move |member| (file, member));
        let members = checked_files(program)
            .into_par_iter()
            .flat_map_iter(of_file);
        let words: Vec<_> = members.map(|at| (at, words_of(program, at.1))).collect();
        let mut index: FxHashMap<u64, Vec<_>> = FxHashMap::default();
        for (at, words) in words {
            for word in words {
                index.entry(word).or_default().push(at);
            }
        }
        Holders(index)
    }

    /// In that file, or else in all.
    pub fn of(&self, word: &str, file: Option<FileId>) -> impl Iterator<Item = Member> {
        let hash = FxBuildHasher.hash_one(word);
        let all = self.0.get(&hash).map_or(&[][..], Vec::as_slice);
        let start = all.partition_point(|&(own, _)| Some(own) < file);
        let is_wanted = move |&&(own, _): &&(FileId, Member)| file.is_none_or(|file| file == own);
        all[start..]
            .iter()
            .take_while(is_wanted)
            .map(|&(_, member)| member)
    }
}

/// A member does not use its namesakes by declaring its own name, though a constructor may call them.
fn words_of(program: &Program, member: Member) -> Vec<u64> {
    let location = program.part_location(Part::Member(member));
    let tokens = location
        .into_iter()
        .flat_map(|at| tokens_in(program.file(at.file).text(), at.span));
    let own_name = match member {
        Member::Method(method) if program.method(method).is_constructor() => None,
        Member::Method(method) => program
            .method_declaration(method)
            .map(|(_, written)| written.name.span),
        Member::Field(field) => program
            .written_field(field)
            .map(|written| written.variable.name.span),
        Member::Initializer(..) => None,
    };
    let words =
        tokens.filter(|token| token.kind == TokenKind::Word && Some(token.span) != own_name);
    let mut hashes = Vec::from_iter(words.map(|token| FxBuildHasher.hash_one(token.text)));
    hashes.sort_unstable();
    hashes.dedup();
    hashes
}
