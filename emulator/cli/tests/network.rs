//! The `tcp` driver, on loopback.

mod support;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::Child;
use std::thread;

use support::{Folder, project_file};

/// Starts a machine that has `listen=0` among its arguments, and gives the address that it announces.
fn start_listening(folder: &Folder, arguments: &str) -> (Child, String) {
    let mut child = folder.command(&format!("--timeout 60 {arguments}")).spawn().unwrap();
    let mut line = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    (child, line.split_once("listening at ").unwrap().1.trim().to_owned())
}

fn listener() -> (TcpListener, u16) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    (listener, port)
}

#[test]
fn two_machines_exchange_frames() {
    let folder = Folder::new();
    for name in ["server.asm", "client.asm"] {
        fs::copy(project_file("programs/net").join(name), folder.path(name)).unwrap();
    }
    for engine in ["step", "blocks", "native"] {
        let (mut server, address) =
            start_listening(&folder, &format!("--strict --engine {engine} --dev 30=tcp:listen=0,push=slip server.asm"));
        let port = address.strip_prefix("127.0.0.1:").unwrap();
        let client = folder.run_with_input(
            &format!("--strict --timeout 60 --engine {engine} --dev 30=tcp:connect={port},push=slip client.asm"),
            "one two\n\nx\n",
            0,
        );
        assert_eq!((&*client.stdout, &*client.stderr), ("owt eno\n\nx\n", ""));
        assert!(server.wait().unwrap().success());
    }
}

#[test]
fn a_polled_loop_echoes_on_one_device_until_the_peer_closes() {
    let folder = Folder::with_program("L RDCHAR 30; COMP #0;H JEQ H; WRCHAR 30; J L");
    let (mut child, address) = start_listening(&folder, "--dev 30=tcp:listen=0 p.obj");
    let (mut peer, mut answer) = (TcpStream::connect(address).unwrap(), [0; 2]);
    peer.write_all(b"hi").and_then(|()| peer.read_exact(&mut answer)).unwrap();
    assert_eq!(&answer, b"hi");

    let (sent, mut echoed): (Vec<u8>, _) = ((0..1_000_000).map(|index| (index % 255 + 1) as u8).collect(), Vec::new());
    thread::scope(|scope| {
        scope.spawn(|| (&peer).write_all(&sent).and_then(|()| peer.shutdown(Shutdown::Write)).unwrap());
        (&peer).read_to_end(&mut echoed).unwrap();
    });
    assert!(echoed == sent && child.wait().unwrap().success());
}

#[test]
fn a_program_can_end_its_output_and_go_on_reading() {
    let folder = Folder::with_program(
        "P START 1000; WRSTR 30,C'ask'; CHSTART 30,SHUT; RDCHAR 30; WRCHAR 01; RSUB;SHUT CCCTRL 30,3; CCEND",
    );
    let (child, address) = start_listening(&folder, "--dev 30=tcp:listen=0,push=hex p.obj");
    let (mut peer, mut heard) = (TcpStream::connect(address).unwrap(), String::new());
    peer.read_to_string(&mut heard).and_then(|_| peer.write_all(b"21")).unwrap();
    assert_eq!((&*heard, &*child.wait_with_output().unwrap().stdout), ("61736B", &b"!"[..]));
}

#[test]
fn a_peer_that_has_gone_or_does_not_read_cannot_hang_the_run() {
    let folder = Folder::with_program("P START 1000;L WRREC 30,P,N; JLT L; RSUB;N WORD 60000");
    let (listener, port) = listener();
    folder.run(&format!("--timeout 1 --dev 30=tcp:connect={port} p.obj"), 4).says("--timeout");
    drop(listener.accept());

    let folder = Folder::with_program("L WD #0x30; J L");
    thread::scope(|scope| {
        scope.spawn(|| drop(listener.accept()));
        folder
            .run(&format!("--timeout 60 --dev 30=tcp:connect={port} p.obj"), 5)
            .says("the peer has closed the connection");
    });
    folder.run("--timeout 0.2 --dev 30=tcp:listen=0 p.obj", 4).says("was dropped: there is no peer");
}

#[test]
fn a_wrong_address_says_what_to_write() {
    let (folder, (listener, port)) = (Folder::new(), listener());
    folder.run("--dev F1=tcp: copy.obj", 2).says("either listen= or connect=");
    folder.run("--dev F1=tcp:5000 copy.obj", 2).says("listen, connect");
    folder.run("--dev F1=tcp:listen=70000 copy.obj", 2).says("a port from 0 to 65535");
    folder.run(&format!("--dev F1=tcp:listen={port} copy.obj"), 5).says("the port is in use");
    // The near end of a connection has a port that is taken, and at which nothing listens.
    let connection = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let closed = connection.local_addr().unwrap().port();
    folder.run(&format!("--dev F1=tcp:connect={closed},retry=0 copy.obj"), 5).says("nothing listens there");
}

#[test]
fn a_slow_peer_that_answers_gets_all_that_was_written_before_the_halt() {
    let folder = Folder::with_program("P START 1000;L WRREC 30,P,N; TIX #10; JLT L; RSUB;N WORD 50000");
    let (mut child, address) = start_listening(&folder, "--dev 30=tcp:listen=0 p.obj");
    let (mut peer, mut piece, mut total) = (TcpStream::connect(address).unwrap(), [0; 10_000], 0);
    while let Ok(count @ 1..) = peer.read(&mut piece) {
        total += count;
        thread::sleep(std::time::Duration::from_millis(2));
        peer.write_all(b"k").ok();
    }
    drop(peer);
    assert!(total == 500_000 && child.wait().unwrap().success(), "{total}");
}

#[test]
fn a_channel_goes_on_while_rd_waits_for_the_answer_to_it() {
    let folder = Folder::with_program("P START 1000; WRSTART 30,T,N; RD #0x40; WD #1; RSUB;T BYTE C'?';N WORD 1");
    let (listener, port) = listener();
    let child = folder
        .command(&format!("--timeout 60 --dev 30=tcp:connect={port} --dev 40=tcp:connect={port} p.obj"))
        .spawn()
        .unwrap();
    let peers = [(); 2].map(|()| listener.accept().unwrap().0);
    thread::scope(|scope| {
        for (mut asked, mut answered) in [(&peers[0], &peers[1]), (&peers[1], &peers[0])] {
            scope.spawn(move || asked.read_exact(&mut [0]).and_then(|()| answered.write_all(b"!")));
        }
    });
    assert_eq!(child.wait_with_output().unwrap().stdout, b"!");
}

#[test]
fn input_that_arrives_while_a_slowed_machine_pauses_is_not_slept_through() {
    // One of the moments falls after the TD on the byte's own device, and before the loop is seen to be idle.
    let folder = Folder::with_program(" WD #0x40;L TD #0x30; JLT L; TD #0x40; JEQ L; RD #0x40; WD #1; RSUB");
    thread::scope(|scope| {
        for milliseconds in [700, 900, 1100, 1300] {
            let folder = &folder;
            scope.spawn(move || {
                let (listener, port) = listener();
                let devices = format!("--dev 30=tcp:listen=0 --dev 40=tcp:connect={port}");
                let child = folder.command(&format!("--timeout 20 --speed 20 {devices} p.obj")).spawn().unwrap();
                let mut peer = listener.accept().unwrap().0;
                peer.read_exact(&mut [0]).unwrap();
                thread::sleep(std::time::Duration::from_millis(milliseconds));
                peer.write_all(b"x").unwrap();
                assert_eq!(child.wait_with_output().unwrap().stdout, b"x");
            });
        }
    });
}
