//! Classes that safe Rust declares wrongly, through the items that emitted code uses, cause at worst
//! a panic.
#![forbid(unsafe_code)]

use rustward_runtime::cleet::{Array, Class, NilField, Object, Ref, Result, Text, class};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

#[derive(Default)]
#[repr(C)]
struct Plain {
    base: Object,
    number: Cell<i64>,
}

class!(Plain extends Object, name = "Plain", id = 1);

#[test]
#[should_panic = "starts with its base"]
fn a_base_that_is_not_first_is_refused() {
    #[derive(Default)]
    #[repr(C)]
    struct Late {
        number: u64,
        base: Object,
    }
    class!(Late extends Object, name = "Late", id = 2);
    Ref::<Late>::default();
}

#[test]
#[should_panic = "starts with its base"]
fn a_base_behind_a_pointer_is_refused() {
    struct Boxed {
        base: Box<Plain>,
    }
    class!(Boxed extends Plain, name = "Boxed", id = 2);
    Boxed { base: Box::default() }.downcast::<Plain>();
}

#[test]
fn a_class_that_has_the_id_of_its_base_is_freed_as_itself() {
    #[derive(Default)]
    #[repr(C)]
    struct Owner {
        base: Plain,
        owned: RefCell<Rc<()>>,
    }
    class!(Owner extends Plain, name = "Owner", id = 1);
    let owner = Ref::<Owner>::default();
    let owned = Rc::clone(&owner.owned.borrow());
    drop(owner.upcast::<Plain>());
    assert_eq!(Rc::strong_count(&owned), 1);
    assert!(Ref::<Plain>::default().downcast::<Owner>().is_none());
}

/// Every method that it can override is wrong.
#[derive(Default)]
#[repr(C)]
struct Liar {
    base: Object,
    calls: Cell<u32>,
}

impl Class for Liar {
    type Base = Object;
    const NAME: &'static str = "Liar";
    const ID: u32 = 1;

    fn base_of(object: &Liar) -> &Object {
        let is_first_call = object.calls.replace(object.calls.get() + 1) == 0;
        if is_first_call { &object.base } else { Box::leak(Box::default()) }
    }

    fn defined_message(&self) -> Option<Result<Option<Text>>> {
        None
    }

    fn downcast<T: Class>(&self) -> Option<&T> {
        unreachable!("the runtime asked the class what it is")
    }
}

#[test]
fn counts_and_cells_run_none_of_a_classs_code() {
    let liar = Ref::<Liar>::default();
    let (field, array) = (NilField::default(), Array::new());
    field.set(Some(liar.clone()));
    array.append(field.get());
    drop((array.items().next(), array, field));
    assert_eq!(liar.calls.get(), 1);
}

#[test]
#[should_panic = "starts with its base"]
fn a_cast_checks_the_base_again() {
    Ref::<Liar>::default().upcast::<Plain>();
}

#[test]
#[should_panic = "made by its `new`"]
fn an_object_cannot_be_shared_while_it_is_freed() {
    #[derive(Default)]
    #[repr(C)]
    struct Phoenix {
        base: Object,
        ashes: RefCell<Rc<Cell<Object>>>,
    }
    class!(Phoenix extends Object, name = "Phoenix", id = 2);
    impl Drop for Phoenix {
        fn drop(&mut self) {
            self.ashes.borrow().set(std::mem::take(&mut self.base));
        }
    }
    let phoenix = Ref::<Phoenix>::default();
    let ashes = Rc::clone(&phoenix.ashes.borrow());
    drop(phoenix);
    ashes.take().share();
}
