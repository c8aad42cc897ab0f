using System.Buffers;
using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text;

namespace FemCore;

/// <summary>
/// Reads the lines and the numbers of an MSH file, as text or binary, and says where it is when they are wrong.
/// </summary>
internal sealed class MshScanner(byte[] contents, string source)
{
    private static readonly SearchValues<byte> Blanks = SearchValues.Create(" \t\r\n"u8);

    private readonly byte[] bytes = contents switch
    {
        [0xEF, 0xBB, 0xBF, .. var rest] => rest,
        [0xFF, 0xFE, ..] => Encoding.Convert(Encoding.Unicode, Encoding.UTF8, contents, 2, contents.Length - 2),
        [0xFE, 0xFF, ..] => Encoding.Convert(
            Encoding.BigEndianUnicode,
            Encoding.UTF8,
            contents,
            2,
            contents.Length - 2
        ),
        _ => contents,
    };

    private bool swapsBytes;
    private int sizeWidth = sizeof(long);

    public int Position { get; private set; }

    public bool IsBinaryFile { get; private set; }

    /// <summary>Whether numbers are binary at present. Even a binary file has some as text.</summary>
    public bool ReadsBinary { get; set; }

    public string Section { get; set; } = "";

    public bool IsAtEnd => bytes.AsSpan(Position).IndexOfAnyExcept(Blanks) < 0;

    public MeshFormatException Error(string cause, int? position = null)
    {
        var at = position ?? Position;
        return new MeshFormatException(
            IsBinaryFile
                ? Invariant($"{source}, byte {at}: {cause}.")
                : Invariant($"{source}, line {bytes.AsSpan(0, at).Count((byte)'\n') + 1}: {cause}.")
        );
    }

    public MeshFormatException ErrorInWholeFile(string cause) => new($"{source}: {cause}.");

    /// <summary>
    /// The rest of this line, or the next one that is not blank, trimmed. The line break is not consumed.
    /// </summary>
    public ReadOnlySpan<byte> ReadLine()
    {
        SkipBlanks();
        var rest = bytes.AsSpan(Position);
        var line = rest.IndexOfAny("\r\n"u8) is var length and >= 0 ? rest[..length] : rest;
        Position += line.Length;
        return line.TrimEnd(" \t"u8);
    }

    /// <summary>Moves past the line break after which a binary file's numbers start.</summary>
    public void BeginData()
    {
        ReadsBinary = IsBinaryFile;
        if (IsBinaryFile)
            Position += bytes.AsSpan(Position).IndexOf((byte)'\n') is var offset and >= 0
                ? offset + 1
                : throw Truncated();
    }

    /// <summary>Reads the integer 1 that tells a binary file's byte order.</summary>
    public void BeginBinary(long width)
    {
        (IsBinaryFile, sizeWidth) = (
            true,
            width is 4 or 8 ? (int)width : throw Error(Invariant($"the data size is {width}, not 4 or 8"))
        );
        BeginData();
        swapsBytes = ReadBinary<int>() switch
        {
            1 => false,
            1 << 24 => true,
            _ => throw Error("the mark of the byte order is wrong; a binary file may have been copied as text"),
        };
    }

    public void SkipSection()
    {
        var end = Encoding.UTF8.GetBytes("$End" + Section[1..]);
        Position += bytes.AsSpan(Position).IndexOf(end) is var offset and >= 0 ? offset : throw Truncated();
    }

    public void EndSection()
    {
        ReadsBinary = false;
        var line = Encoding.UTF8.GetString(ReadLine());
        var end = "$End" + Section[1..];
        if (line != end)
            throw IsAtEnd && end.StartsWith(line, StringComparison.Ordinal)
                ? Truncated()
                : Error($"expected {end}, but found '{Shorten(line)}'; the section has more entries than it declares");
    }

    public int ReadInt() =>
        ReadsBinary ? ReadBinary<int>()
        : ReadInteger() is var value and > int.MinValue and <= int.MaxValue ? (int)value
        : throw Error("an integer is too large");

    public long ReadSize() =>
        !ReadsBinary ? ReadInteger()
        : sizeWidth == sizeof(long) ? ReadBinary<long>()
        : ReadBinary<uint>();

    /// <summary>Checks a count against the bytes that are left, before anything is allocated for it.</summary>
    public int Count(long count, string what) =>
        count >= 0 && count <= (bytes.Length - Position) / 2
            ? (int)count
            : throw Error(
                Invariant($"{Section} claims {count:N0} {what}, but only {bytes.Length - Position:N0} bytes follow; ")
                    + "the file is truncated or damaged"
            );

    /// <summary>A count of numbers, or as many as the rest of the file could hold if that is fewer.</summary>
    public int AtMostLeft(long count) => (int)Math.Min(count, (bytes.Length - Position) / 2);

    public double ReadDouble()
    {
        if (ReadsBinary)
            return ReadBinary<double>();
        SkipBlanks();
        return Utf8Parser.TryParse(bytes.AsSpan(Position), out double value, out var length) && Consume(length)
            ? value
            : throw Unexpected("a number");
    }

    private static string Shorten(string text) =>
        string.Concat(text.Take(30).Select(letter => char.IsControl(letter) ? '?' : letter));

    private long ReadInteger()
    {
        // Most of a file is short runs of digits, which this reads several times faster than the general parser.
        SkipBlanks();
        var rest = bytes.AsSpan(Position);
        var value = 0L;
        var length = 0;
        foreach (var digit in rest)
        {
            if ((uint)(digit - '0') > 9 || length == 18)
                break;
            value = 10 * value + (digit - '0');
            length++;
        }

        if (length > 0 && Consume(length))
            return value;
        return Utf8Parser.TryParse(rest, out long signed, out var used) && Consume(used)
            ? signed
            : throw Unexpected("an integer");
    }

    private bool Consume(int length)
    {
        if (Position + length < bytes.Length && bytes[Position + length] > ' ')
            return false;
        Position += length;
        return true;
    }

    private void SkipBlanks()
    {
        while (Position < bytes.Length && bytes[Position] <= ' ')
            Position++;
    }

    private T ReadBinary<T>()
        where T : unmanaged
    {
        var size = Unsafe.SizeOf<T>();
        var value = bytes.Length - Position >= size ? MemoryMarshal.Read<T>(bytes.AsSpan(Position)) : throw Truncated();
        if (swapsBytes)
            MemoryMarshal.AsBytes(new Span<T>(ref value)).Reverse();
        Position += size;
        return value;
    }

    private MeshFormatException Truncated() =>
        Error($"the file is truncated: it ends inside {Shorten(Section)}", bytes.Length);

    private MeshFormatException Unexpected(string what) =>
        bytes.AsSpan(Position).IndexOfAny(Blanks) is var length and >= 0
            ? Error(
                $"expected {what} in {Section}, but found '{Shorten(Encoding.UTF8.GetString(bytes, Position, length))}'"
            )
            : Truncated();
}
