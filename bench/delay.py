"""A proxy on loopback that makes a server seem far away, and counts what passes."""
import queue
import socket
import threading
import time


class DelayingProxy:
    """Holds every byte for half a round trip each way, and each new connection for a whole one, as TCP would."""

    def __init__(self, server_port: int, round_trip: float) -> None:
        self.server_port, self.round_trip = server_port, round_trip
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port: int = self.listener.getsockname()[1]
        self.lock = threading.Lock()
        self.bytes = self.connections = self.most_connections = 0
        threading.Thread(target=self.accept, daemon=True).start()

    def reset(self) -> None:
        while self.connections > 0:
            time.sleep(0.01)
        self.bytes = self.most_connections = 0

    def accept(self) -> None:
        while True:
            threading.Thread(target=self.serve, args=(self.listener.accept()[0],), daemon=True).start()

    def serve(self, client: socket.socket) -> None:
        with self.lock:
            self.connections += 1
            self.most_connections = max(self.most_connections, self.connections)
        time.sleep(self.round_trip)
        with client, socket.create_connection(("127.0.0.1", self.server_port)) as server:
            downward = threading.Thread(target=self.carry, args=(server, client), daemon=True)
            downward.start()
            self.carry(client, server)
            with self.lock:
                self.connections -= 1
            downward.join()

    def carry(self, source: socket.socket, target: socket.socket) -> None:
        target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        held: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()
        sender = threading.Thread(target=send_when_due, args=(held, target), daemon=True)
        sender.start()
        data = b"not yet ended"
        while data:
            try:
                data = source.recv(1 << 18)
            except OSError:
                data = b""
            with self.lock:
                self.bytes += len(data)
            held.put((time.monotonic() + self.round_trip / 2, data))
        sender.join()


def send_when_due(held: "queue.SimpleQueue[tuple[float, bytes]]", target: socket.socket) -> None:
    try:
        while True:
            due, data = held.get()
            time.sleep(max(0.0, due - time.monotonic()))
            if not data:
                return target.shutdown(socket.SHUT_WR)
            target.sendall(data)
    except OSError:
        return None
