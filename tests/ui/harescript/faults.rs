mod bare {
    rustward_macros::harescript! {
        PUBLIC INTEGER FUNCTION Twice(INTEGER number)
        {
          RETURN numbr * 2;
        }
    }
}

mod literal {
    rustward_macros::harescript! {r#"
        STRING name := 1;
    "#}
}

fn main() {}
