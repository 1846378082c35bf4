//! Rust makes a script's objects and calls its functions.

use rustward_runtime::cleet::{self, Class, IndexException, Ref, Text};

rustward_macros::cleet! {
    class Shape {
      area: Float { return 0; }
      describe: String { return "area " + area.string; }
      }
    class Square extends Shape {
      side: Float;
      label: String;
      create() { side = 1; }
      create(length: Float) {
        if (length < 0) throw TooSmall;
        side = length;
        }
      area: Float { return side * side; }
      }
    class TooSmall extends Exception { message: String { return "too small"; } }

    total-area(shapes: ShapeArray): Float {
      total: Float;
      for (shape: Shape in shapes) total += shape.area;
      return total;
      }
    greet(name: String): String { return name == nil ? "nobody" : "Hello, " + name; }
    third(numbers: IntArray): Int { return numbers[2]; }
    depth(n: Int): Int { return n == 0 ? 0 : 1 + depth(n - 1); }

    while (!standard-input.is-done) (greet(standard-input.read-line) + "!\n").write();
}

#[test]
fn rust_makes_objects_and_calls_functions() {
    let square = Square::new_with_1(3.0).unwrap();
    assert_eq!(square.describe(), "area 9.0");
    square.side.set(2.0);
    assert_eq!(square.label.get(), None);
    let shapes: Ref<cleet::Array<Ref<Shape>>> =
        [square.upcast(), Square::new().upcast(), Shape::new()].into_iter().collect();
    assert_eq!(total_area(&shapes), 5.0);
    let sides =
        shapes.items().map(|shape| shape.downcast::<Square>().map(|square| square.side.get()));
    assert_eq!(Vec::from_iter(sides), [Some(2.0), Some(1.0), None]);
    assert_eq!(greet(Some(&Text::from("Ada"))), "Hello, Ada");
    assert_eq!(greet(None), "nobody");
}

#[test]
fn a_thrown_object_is_an_error_with_its_line_in_this_file() {
    let thrown = Square::new_with_1(-1.0).unwrap_err();
    assert!(thrown.is::<TooSmall>() && !thrown.is::<IndexException>());
    assert_eq!(thrown.to_string(), "too small");
    let line = include_str!("embedding.rs").lines().nth(thrown.line() as usize - 1).unwrap();
    assert!(line.ends_with("throw TooSmall;"), "{line}");
    let thrown = third(&cleet::Array::new()).unwrap_err();
    assert_eq!(thrown.to_string(), "IndexException: index 2 in an array of length 0");
}

#[test]
fn input_and_output_can_be_replaced() {
    let ((), output) =
        cleet::capture_output(|| cleet::with_input("Ada\r\nGrace".as_bytes(), run_script));
    assert_eq!(output, "Hello, Ada!\nHello, Grace!\n");
}

#[test]
fn recursion_outgrows_the_threads_stack_and_panics_when_endless() {
    assert_eq!(depth(100_000), 100_000);
    let panic = std::panic::catch_unwind(|| depth(-1)).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("the recursion is too deep at"));
}

#[test]
#[should_panic = "made by its `new`"]
fn an_object_on_the_stack_cannot_be_shared() {
    Square::default().share();
}
