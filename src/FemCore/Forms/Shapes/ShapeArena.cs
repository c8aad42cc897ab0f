namespace FemCore;

/// <summary>
/// The storage behind shapes. A shape is not a list of values but a recipe: weights on the derivatives of each
/// component on each side, one <see cref="Jet"/> for each such slot. So a form costs the same at any degree, and the
/// same recipe can be applied to the basis, for a matrix, or to a field, for a residual.
/// </summary>
internal sealed class ShapeArena(int sides, int components)
{
    private AlignedArray<Jet> jets = new(64 * sides * components);

    // Row 0 stays zero, which makes a default shape zero too.
    private int constants = sides * components;
    private int top = sides * components;

    public int Sides => sides;

    public int Components => components;

    public int Slots { get; } = sides * components;

    /// <summary>Whether a form has asked for second derivatives. Until one does, they are not computed.</summary>
    public bool UsesHessians { get; set; }

    /// <summary>The normal at the present point of a facet, or null in a cell.</summary>
    public Vector2D? Normal { get; set; }

    public ref Jet this[int index] => ref jets[index];

    /// <summary>Lays down the value and the five derivatives of one component, with a weight for each side.</summary>
    public int AddDerivatives(int component, double here, double there)
    {
        var first = top;
        foreach (
            var unit in (Jet[])
                [
                    new Jet() { Value = 1 },
                    new Jet() { X = 1 },
                    new Jet() { Y = 1 },
                    new Jet() { XX = 1 },
                    new Jet() { XY = 1 },
                    new Jet() { YY = 1 },
                ]
        )
        {
            var row = Allocate();
            for (var side = 0; side < sides; side++)
                jets[row + side * components + component] = (side == 0 ? here : there) * unit;
        }

        constants = top;
        return first;
    }

    /// <summary>Forgets the shapes of the last point.</summary>
    public void Reset() => top = constants;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Combine(double a, int first, double b, int second)
    {
        var row = Allocate();
        var slot = 0;
        do
        {
            ref var start = ref jets[slot];
            Row(ref start, row).All = Simd.MultiplyAdd(a, Row(ref start, first).All, b * Row(ref start, second).All);
        } while (++slot < Slots);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Scale(double factor, int source)
    {
        var row = Allocate();
        var slot = 0;
        do
        {
            ref var start = ref jets[slot];
            Row(ref start, row).All = factor * Row(ref start, source).All;
        } while (++slot < Slots);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Combine(Tensor2D weights, int xx, int xy, int yx, int yy)
    {
        var row = Allocate();
        var slot = 0;
        do
        {
            ref var start = ref jets[slot];
            Row(ref start, row).All =
                Simd.MultiplyAdd(weights.XX, Row(ref start, xx).All, weights.XY * Row(ref start, xy).All)
                + Simd.MultiplyAdd(weights.YX, Row(ref start, yx).All, weights.YY * Row(ref start, yy).All);
        } while (++slot < Slots);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Jet Row(ref Jet start, int row) => ref Unsafe.Add(ref start, (uint)row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Allocate()
    {
        var row = top;
        if ((top += Slots) > jets.Length)
            Grow();
        return row;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow() => jets = jets.Doubled();
}
