using System.Buffers.Binary;

namespace Geodynamics;

/// <summary>
/// Mends a fault in files of format version 1. An array of 16,383 integers lies inside a header message of exactly 2¹⁶
/// bytes, whose 16-bit length is therefore 0. All of its values are there, so the message can be made to point to a copy.
/// </summary>
internal static class WrappedMessages
{
    private const int HeaderLength = 4;
    private const int BodyLength = 1 << 16;
    private const int DataLength = BodyLength - 4;

    // The version and the class of a contiguous layout, its address and its length.
    private const int ContiguousLength = 2 + 2 * sizeof(long);

    // A layout message of length 0 with no flags; then its version 4, the class "compact", and the length 65,532.
    private static ReadOnlySpan<byte> Wrapped => [0x08, 0, 0, 0, 4, 0, 0xFC, 0xFF];

    /// <summary>A copy of a file that can be read, or null if it has no such message.</summary>
    public static MemoryStream? Mend(byte[] file)
    {
        var arrays = new List<byte>();
        for (var start = Find(file, 0); start >= 0; start = Find(file, start + HeaderLength + BodyLength))
        {
            var message = file.AsSpan(start, HeaderLength + BodyLength);
            long address = file.Length + arrays.Count;
            arrays.AddRange(message[^DataLength..]);
            PointTo(message, address);
        }

        return arrays.Count == 0 ? null : new MemoryStream([.. file, .. arrays]);
    }

    private static int Find(byte[] file, int from) =>
        file.AsSpan(from).IndexOf(Wrapped) is var offset and >= 0 && from + offset + HeaderLength + BodyLength <= file.Length ? from + offset : -1;

    /// <summary>Writes a contiguous layout, and a message of type 0, which readers skip, over the rest.</summary>
    private static void PointTo(Span<byte> message, long address)
    {
        message[Wrapped.Length..].Clear();
        BinaryPrimitives.WriteUInt16LittleEndian(message[1..], ContiguousLength);
        var body = message[HeaderLength..];
        body[1] = 1;
        BinaryPrimitives.WriteInt64LittleEndian(body[2..], address);
        BinaryPrimitives.WriteInt64LittleEndian(body[(2 + sizeof(long))..], DataLength);
        BinaryPrimitives.WriteUInt16LittleEndian(body[(ContiguousLength + 1)..], BodyLength - ContiguousLength - HeaderLength);
    }
}
