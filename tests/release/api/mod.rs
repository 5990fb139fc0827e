//! Every public item of release 0.1, with its signature and its traits. The compiler is the test.
#![allow(dead_code, reason = "these items have only to compile")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

/// Calls each function from one that has the listed signature, so that a narrower parameter or
/// another result does not compile. Generic parameters go in square brackets.
macro_rules! functions {
    (impl [$($generic:tt)*] $type:ty {}) => {};
    (impl [$($generic:tt)*] $type:ty { fn $name:ident $parameters:tt -> $result:ty; $($rest:tt)* }) => {
        functions!(@one [$($generic)*] $type, $name $parameters -> $result);
        functions!(impl [$($generic)*] $type { $($rest)* });
    };
    (impl $type:ty { $($functions:tt)* }) => {
        functions!(impl [] $type { $($functions)* });
    };
    (@one $generics:tt $type:ty, $name:ident(self $($parameters:tt)*) -> $result:ty) => {
        functions!(@method $generics $type, $name($($parameters)*) -> $result);
    };
    (@one $generics:tt $type:ty, $name:ident(&self $($parameters:tt)*) -> $result:ty) => {
        functions!(@method $generics &$type, $name($($parameters)*) -> $result);
    };
    (@one $generics:tt $type:ty, $name:ident(&mut self $($parameters:tt)*) -> $result:ty) => {
        functions!(@method $generics &mut $type, $name($($parameters)*) -> $result);
    };
    (@one [$($generic:tt)*] $type:ty, $name:ident($($value:ident: $kind:ty),*) -> $result:ty) => {
        const _: () = {
            fn call<$($generic)*>($($value: $kind),*) -> Option<$result> {
                // `map` keeps the result from being coerced to the listed type.
                Some(<$type>::$name($($value),*)).map(std::convert::identity)
            }
        };
    };
    (@method [$($generic:tt)*] $receiver:ty, $name:ident($(, $value:ident: $kind:ty)*) -> $result:ty) => {
        const _: () = {
            fn call<$($generic)*>(receiver: $receiver, $($value: $kind),*) -> Option<$result> {
                Some(receiver.$name($($value),*)).map(std::convert::identity)
            }
        };
    };
}

/// Requires these public fields, with exactly these types.
macro_rules! fields {
    ($type:ty { $($field:ident: $kind:ty),+ $(,)? }) => {
        const _: fn(&mut $type) = |value| {
            $(let _: *mut $kind = &raw mut value.$field;)+
        };
    };
}

/// Requires the type to have these traits, whatever its generic parameters in square brackets are.
macro_rules! traits {
    ([$($generic:tt)*] $type:ty: $($bound:tt)+) => {
        const _: () = {
            fn has<$($generic)*>(value: $type) -> impl $($bound)+ {
                value
            }
        };
    };
    ($type:ty: $($bound:tt)+) => {
        traits!([] $type: $($bound)+);
    };
}

/// Requires a generic type to have each of these traits whenever all its parameters have it.
macro_rules! inherits {
    ($type:ident<$($parameter:ident),+>: $bound:ident $(, $rest:ident)*) => {
        traits!([$($parameter: $bound),+] $type<$($parameter),+>: $bound);
        inherits!($type<$($parameter),+>: $($rest),*);
    };
    ($type:ident<$($parameter:ident),+>:) => {};
}

mod common;
mod problems;
mod vlsn;

/// A type that has all the auto traits, and can be copied and shown.
trait Plain: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

/// An enum that users choose from by name.
trait Choice: Plain + Copy + Eq + Hash + Display + FromStr<Err = tourbound::Error> {}

impl<T: Plain + Copy + Eq + Hash + Display + FromStr<Err = tourbound::Error>> Choice for T {}
