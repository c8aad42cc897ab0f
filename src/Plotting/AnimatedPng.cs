using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;

namespace Plotting;

/// <summary>
/// Joins PNG images of one size and format into an animation, as the third edition of PNG defines it.
/// </summary>
internal static class AnimatedPng
{
    private const int SignatureLength = 8,
        Forever = 0,
        MillisecondsPerSecond = 1000;

    public static void Write(Stream stream, IReadOnlyList<byte[]> images, TimeSpan delay)
    {
        var first = Chunks(images[0]).ToList();
        var widthAndHeight = first[0].Data[..8];
        var delayAsFraction = BigEndian((int)Math.Round(delay.TotalMilliseconds) << 16 | MillisecondsPerSecond);
        byte[] wholeFrame = [.. widthAndHeight, .. BigEndian(0), .. BigEndian(0), .. delayAsFraction, 0, 0];

        stream.Write(images[0], 0, SignatureLength);
        foreach (var (type, data) in first.TakeWhile(chunk => chunk.Type != "IDAT"))
            WriteChunk(stream, type, data);
        WriteChunk(stream, "acTL", [.. BigEndian(images.Count), .. BigEndian(Forever)]);
        var sequence = 0;
        foreach (var (index, image) in images.Index())
        {
            WriteChunk(stream, "fcTL", [.. BigEndian(sequence++), .. wholeFrame]);
            byte[] pixels = [.. Chunks(image).Where(chunk => chunk.Type == "IDAT").SelectMany(chunk => chunk.Data)];

            // The first frame is also the still image, for viewers that know no animation.
            if (index == 0)
                WriteChunk(stream, "IDAT", pixels);
            else
                WriteChunk(stream, "fdAT", [.. BigEndian(sequence++), .. pixels]);
        }
        WriteChunk(stream, "IEND", []);
    }

    /// <summary>A chunk is its length, its type, its data and a checksum. All but the data have four bytes.</summary>
    public static IEnumerable<(string Type, byte[] Data)> Chunks(byte[] image)
    {
        for (var start = SignatureLength; start < image.Length; )
        {
            var length = BinaryPrimitives.ReadInt32BigEndian(image.AsSpan(start));
            yield return (Encoding.ASCII.GetString(image, start + 4, 4), image[(start + 8)..(start + 8 + length)]);
            start += 12 + length;
        }
    }

    private static void WriteChunk(Stream stream, string type, byte[] data)
    {
        byte[] body = [.. Encoding.ASCII.GetBytes(type), .. data];
        stream.Write([.. BigEndian(data.Length), .. body, .. BigEndian(unchecked((int)Crc32.HashToUInt32(body)))]);
    }

    private static byte[] BigEndian(int value)
    {
        var bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
