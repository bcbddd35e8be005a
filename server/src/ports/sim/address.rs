//! Where the simulated drive listens: on loopback, unless the user gives an address.

use std::io;
use std::net::SocketAddr;

use crate::error::{Error, Result, describe_io};
use crate::terminal;

/// Gives the socket, and the address that it got.
pub(super) fn bind<Socket>(
    address: &str,
    bind: fn(String) -> io::Result<Socket>,
    local_address: fn(&Socket) -> io::Result<SocketAddr>,
) -> Result<(Socket, String)> {
    let socket = match address.strip_prefix(':').unwrap_or(address).parse::<u16>() {
        Ok(port) => bind(format!("127.0.0.1:{port}")),
        Err(_) if address.contains(':') => bind(address.to_owned()),
        Err(_) => Err(io::Error::other("expected a port up to 65535, or ADDRESS:PORT")),
    };
    let socket =
        socket.map_err(|error| Error::new(format!("cannot listen on {address}: {}", describe_io(&error))))?;
    let place = local_address(&socket)?;
    if !place.ip().is_loopback() {
        terminal::warn(format!("anyone who can reach {place} can use the drive"));
    }
    Ok((socket, place.to_string()))
}
