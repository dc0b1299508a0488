//! Parts of answers as plain numbers, which travel between processes of one release.

use std::slice::Iter;

pub trait Wire: Sized {
    fn write(&self, out: &mut Vec<usize>);

    fn read(input: &mut Iter<'_, usize>) -> Option<Self>;
}

impl Wire for usize {
    fn write(&self, out: &mut Vec<usize>) {
        out.push(*self);
    }

    fn read(input: &mut Iter<'_, usize>) -> Option<Self> {
        input.next().copied()
    }
}

impl Wire for u32 {
    fn write(&self, out: &mut Vec<usize>) {
        out.push(*self as usize);
    }

    fn read(input: &mut Iter<'_, usize>) -> Option<Self> {
        usize::read(input)?.try_into().ok()
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, out: &mut Vec<usize>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(input: &mut Iter<'_, usize>) -> Option<Self> {
        Some((A::read(input)?, B::read(input)?))
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<usize>) {
        out.push(self.len());
        self.iter().for_each(|item| item.write(out));
    }

    fn read(input: &mut Iter<'_, usize>) -> Option<Self> {
        (0..usize::read(input)?).map(|_| T::read(input)).collect()
    }
}

/// Implements [`Wire`] for a struct by these fields. Those after `without` mean something only on their own machine.
macro_rules! wired {
    ($name:ident { $($field:ident),* } $(without $local:ident)?) => {
        impl $crate::query::wire::Wire for $name {
            fn write(&self, out: &mut Vec<usize>) {
                $($crate::query::wire::Wire::write(&self.$field, out);)*
            }

            fn read(input: &mut std::slice::Iter<'_, usize>) -> Option<Self> {
                Some(Self { $($field: $crate::query::wire::Wire::read(input)?,)* $($local: Default::default())? })
            }
        }
    };
}
pub(super) use wired;
