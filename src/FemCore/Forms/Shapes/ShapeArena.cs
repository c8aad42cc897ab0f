using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// The storage behind shapes. A shape is not a list of values but a recipe: weights on the derivatives of each
/// component on each side, one <see cref="Jet"/> for each such slot. So a form costs the same at any degree, and the
/// same recipe can be applied to the basis, for a matrix, or to a field, for a residual.
/// </summary>
/// <remarks>
/// With third derivatives there are twice as many slots, and the later half holds the weights on those. So forms
/// without them pay nothing, and the arithmetic of shapes is the same for both.
/// </remarks>
internal sealed unsafe class ShapeArena
{
    private const int FirstCapacity = 64;

    private readonly int sides;
    private readonly int components;

    // A row is an offset in these bytes, which spares the arithmetic of an index in every operation.
    private byte[] storage;
    private int constants;
    private int top;

    public ShapeArena(int sides, int components, bool hasThirds)
    {
        this.sides = sides;
        this.components = components;
        PlainSlots = sides * components;
        Slots = hasThirds ? 2 * PlainSlots : PlainSlots;
        Stride = Slots * Jet.Bytes;
        storage = new byte[FirstCapacity * Stride + ProcessorCache.Line];

        // Row 0 stays zero, which makes a default shape zero too.
        fixed (byte* start = storage)
            constants = Stride + (int)(-(nint)start & (ProcessorCache.Line - 1));
        top = constants;
    }

    /// <summary>The distance between two rows.</summary>
    public int Stride { get; }

    public int Sides => sides;

    public int Components => components;

    public int Slots { get; }

    /// <summary>The slots that hold derivatives up to the second.</summary>
    public int PlainSlots { get; }

    public bool HasThirds => Slots > PlainSlots;

    /// <summary>
    /// Whether a form has asked for third derivatives in vain, so that its assembly must start again.
    /// </summary>
    public bool LacksThirds { get; set; }

    /// <summary>Whether a form has asked for second derivatives. Until one does, they are not computed.</summary>
    public bool UsesHessians { get; set; }

    /// <summary>The normal at the present point of a facet, or null in a cell.</summary>
    public Vector2D? Normal { get; set; }

    /// <summary>The first slot of a row, which the others follow.</summary>
    public ref Jet this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Row(ref MemoryMarshal.GetArrayDataReference(storage), row);
    }

    /// <summary>Lays down the value and each derivative of one component, with a weight for each side.</summary>
    public int AddDerivatives(int component, double here, double there)
    {
        var first = top;
        ReadOnlySpan<Jet> plain =
        [
            new() { Value = 1 },
            new() { X = 1 },
            new() { Y = 1 },
            new() { XX = 1 },
            new() { XY = 1 },
            new() { YY = 1 },
        ];
        ReadOnlySpan<ThirdDerivative> thirds = [new(1, 0, 0, 0), new(0, 1, 0, 0), new(0, 0, 1, 0), new(0, 0, 0, 1)];
        foreach (var unit in plain)
            AddUnit(unit, component);
        foreach (var unit in HasThirds ? thirds : [])
            AddUnit(unit.ToJet(), PlainSlots + component);
        constants = top;
        return first;

        void AddUnit(Jet unit, int slot)
        {
            var row = Allocate();
            for (var side = 0; side < sides; side++)
                Unsafe.Add(ref this[row], side * components + slot) = (side == 0 ? here : there) * unit;
        }
    }

    /// <summary>Forgets the shapes of the last point.</summary>
    public void Reset() => top = constants;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Combine(double a, int first, double b, int second)
    {
        var row = Allocate();
        ref var slot = ref MemoryMarshal.GetArrayDataReference(storage);
        var left = Slots;
        do
        {
            Row(ref slot, row).All = Simd.MultiplyAdd(a, Row(ref slot, first).All, b * Row(ref slot, second).All);
            slot = ref Unsafe.Add(ref slot, Jet.Bytes);
        } while (--left > 0);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Scale(double factor, int source)
    {
        var row = Allocate();
        ref var slot = ref MemoryMarshal.GetArrayDataReference(storage);
        var left = Slots;
        do
        {
            Row(ref slot, row).All = factor * Row(ref slot, source).All;
            slot = ref Unsafe.Add(ref slot, Jet.Bytes);
        } while (--left > 0);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Combine(Tensor2D weights, int xx, int xy, int yx, int yy)
    {
        var row = Allocate();
        ref var slot = ref MemoryMarshal.GetArrayDataReference(storage);
        var left = Slots;
        do
        {
            Row(ref slot, row).All =
                Simd.MultiplyAdd(weights.XX, Row(ref slot, xx).All, weights.XY * Row(ref slot, xy).All)
                + Simd.MultiplyAdd(weights.YX, Row(ref slot, yx).All, weights.YY * Row(ref slot, yy).All);
            slot = ref Unsafe.Add(ref slot, Jet.Bytes);
        } while (--left > 0);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Jet Row(ref byte start, int row) =>
        ref Unsafe.As<byte, Jet>(ref Unsafe.Add(ref start, (uint)row));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Allocate()
    {
        var row = top;
        if ((top = row + Stride) > storage.Length)
            Grow();
        return row;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow() => Array.Resize(ref storage, 2 * storage.Length);
}
