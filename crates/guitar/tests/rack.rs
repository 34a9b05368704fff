//! The room of a rack, which is the room of a script.

use tirando_guitar::{Command, Master, Rack, Script};

const RATE: u32 = 8000;

fn pluck_and_render(rack: &mut Rack) -> [Vec<f32>; 2] {
    rack.apply(Command::Amplitude(0.1)).unwrap();
    let [mut left, mut right] = [vec![0.0; 4000], vec![0.0; 4000]];
    // The room fades in before the pluck.
    rack.render(&mut left, &mut right);
    rack.apply(Command::pluck(3)).unwrap();
    rack.render(&mut left, &mut right);
    [left, right]
}

#[test]
fn a_rack_has_the_room_of_a_script_and_tells_how_long_it_rings() {
    let mut rack = Rack::new(RATE).unwrap();
    let dry = pluck_and_render(&mut rack.clone());
    assert_eq!(rack.room_tail_seconds(), 0.0);
    rack.set_room(0.7);
    let tail_frames = (rack.room_tail_seconds() * f64::from(RATE)) as usize;
    let wet = pluck_and_render(&mut rack);

    let header = Script::parse("@room 0.7\n@length 10").unwrap().header;
    let [mut left, mut right] = dry.clone();
    Master::new(&header, RATE, 0).unwrap().render(&mut left, &mut right, |_, _| {});
    assert!(wet != dry && wet == [left, right]);

    rack.guitar().reset();
    let [mut left, mut right] = [vec![0.0; tail_frames], vec![0.0; tail_frames]];
    rack.render(&mut left[1..], &mut right[1..]);
    assert!(!rack.is_silent());
    rack.render(&mut left[..1], &mut right[..1]);
    assert!(rack.is_silent());
    rack.set_room(0.0);
    assert_eq!(rack.room_tail_seconds(), 0.0);
}
