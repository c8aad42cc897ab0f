namespace FemCore;

/// <summary>
/// Arrays that the next iteration or time step replaces. The collector lets garbage grow to a multiple of what lives in
/// the same heap, and the heap of large objects holds all the mesh's tables. That of pinned objects holds little else,
/// so these arrays bring a collection on sooner there, which frees all other garbage too.
/// </summary>
internal static class Transient
{
    // The runtime's limit for a small object, which the young generation collects soon anyway.
    private const long SmallObjectBytes = 85_000;

    /// <summary>An array whose entries are not set.</summary>
    public static T[] Allocate<T>(int length)
        where T : unmanaged =>
        GC.AllocateUninitializedArray<T>(length, pinned: (long)length * Unsafe.SizeOf<T>() >= SmallObjectBytes);
}
