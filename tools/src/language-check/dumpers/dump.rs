// dump SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
#![allow(warnings)]
use kaitai::{BytesReader, KResult, KStruct, OptRc};
use std::cell::{Ref, RefCell};
use std::io::Write;
use std::panic::{catch_unwind, AssertUnwindSafe};

thread_local!(static OUT: RefCell<Vec<u8>> = RefCell::default());

fn write(bytes: &[u8]) {
    OUT.with(|out| out.borrow_mut().extend_from_slice(bytes));
}

fn put_count(mark: char, count: usize) {
    write(format!("{mark}{count}\n").as_bytes());
}

fn put_bytes(bytes: &[u8]) {
    put_count('v', bytes.len());
    write(bytes);
}

fn guard(action: impl FnOnce()) {
    if catch_unwind(AssertUnwindSafe(action)).is_err() {
        write(b"!\n");
    }
}

trait Put: Sized {
    fn put(&self);

    fn put_all(items: &[Self]) {
        put_count('[', items.len());
        items.iter().for_each(Put::put);
    }
}

macro_rules! put_as_text {
    ($($kind:ty),*) => {
        $(impl Put for $kind {
            fn put(&self) {
                put_bytes(self.to_string().as_bytes());
            }
        })*
    };
}
put_as_text!(u16, u32, u64, i8, i16, i32, i64, f64, bool, String);

impl Put for u8 {
    fn put(&self) {
        u16::from(*self).put();
    }

    fn put_all(bytes: &[u8]) {
        put_bytes(bytes);
    }
}

impl Put for f32 {
    fn put(&self) {
        f64::from(*self).put();
    }
}

impl<T: Put> Put for Vec<T> {
    fn put(&self) {
        T::put_all(self);
    }
}

impl<T: Put> Put for Ref<'_, T> {
    fn put(&self) {
        T::put(self);
    }
}

impl<T: Put> Put for Option<T> {
    fn put(&self) {
        self.as_ref().map_or_else(|| write(b"-\n"), T::put);
    }
}

impl<T: Put> Put for OptRc<T> {
    fn put(&self) {
        self.get_value().as_deref().map_or_else(|| write(b"-\n"), T::put);
    }
}

impl<T: Put> Put for KResult<T> {
    fn put(&self) {
        self.as_ref().map_or_else(|_| write(b"!\n"), T::put);
    }
}

fn put_root<T: KStruct + Put + 'static>(io: &BytesReader) {
    T::read_into::<_, T>(io, None, None).put();
}

include!("glue.rs");

fn main() {
    let args: Vec<String> = std::env::args().collect();
    for path in &args[3..] {
        let io = BytesReader::from(std::fs::read(path).unwrap());
        guard(|| put_file(&args[1], &io));
    }
    OUT.with(|out| std::io::stdout().write_all(&out.borrow())).unwrap();
}
