using Embedding;

// Each line that prints is followed by a comment that shows what it prints.
Values.Run();
HostFunctions.Run();
await AsyncFunctions.Run();
Sequences.Run();
Sandbox.Run();
