using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// An array that starts on a cache line, so that no vector straddles two. Unless it is pinned, a collection may move it
/// off the line, which costs speed alone. Indices are not checked.
/// </summary>
internal readonly struct AlignedArray<T>
    where T : unmanaged
{
    private readonly byte[] storage;
    private readonly nint shift;

    public unsafe AlignedArray(int length, bool pinned = false)
    {
        storage = GC.AllocateArray<byte>(checked(length * sizeof(T) + ProcessorCache.Line), pinned);
        Length = length;
        fixed (byte* start = storage)
            shift = -(nint)start & (ProcessorCache.Line - 1);
    }

    public int Length { get; }

    public Span<T> Span => MemoryMarshal.CreateSpan(ref this[0], Length);

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref AtBytes(BytesTo(index));
    }

    /// <summary>The offset of an entry, for <see cref="AtBytes"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint BytesTo(int index) => shift + (nint)(uint)index * Unsafe.SizeOf<T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T AtBytes(nint offset) =>
        ref Unsafe.As<byte, T>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(storage), offset));

    public AlignedArray<T> Doubled()
    {
        var longer = new AlignedArray<T>(2 * Length);
        Span.CopyTo(longer.Span);
        return longer;
    }
}
