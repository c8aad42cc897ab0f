using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// The storage behind shapes. A shape is not a list of values but a recipe: weights on the derivatives of each component
/// on each side, one <see cref="Jet"/> for each such slot. So a form costs the same at any degree, and the same recipe
/// can be applied to the basis, for a matrix, or to a field, for a residual.
/// </summary>
internal sealed class ShapeArena(int sides, int components)
{
    private Jet[] jets = new Jet[64 * sides * components];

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

    public ref Jet this[int index] => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(jets), (uint)index);

    /// <summary>Lays down the value and the five derivatives of one component, with a weight for each side.</summary>
    public int AddDerivatives(int component, double here, double there)
    {
        var first = top;
        foreach (var unit in (Jet[])[new() { Value = 1 }, new() { X = 1 }, new() { Y = 1 }, new() { XX = 1 }, new() { XY = 1 }, new() { YY = 1 }])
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
        for (var slot = 0; slot < Slots; slot++)
        {
            ref var sum = ref this[row + slot];
            ref Jet x = ref this[first + slot], y = ref this[second + slot];
            sum.Low = a * x.Low + b * y.Low;
            sum.High = a * x.High + b * y.High;
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Scale(double factor, int source)
    {
        var row = Allocate();
        for (var slot = 0; slot < Slots; slot++)
        {
            ref Jet product = ref this[row + slot], x = ref this[source + slot];
            product.Low = factor * x.Low;
            product.High = factor * x.High;
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Combine(in Tensor2D weights, int xx, int xy, int yx, int yy)
    {
        var row = Allocate();
        for (var slot = 0; slot < Slots; slot++)
        {
            ref var sum = ref this[row + slot];
            ref Jet a = ref this[xx + slot], b = ref this[xy + slot], c = ref this[yx + slot], d = ref this[yy + slot];
            sum.Low = weights.XX * a.Low + weights.XY * b.Low + (weights.YX * c.Low + weights.YY * d.Low);
            sum.High = weights.XX * a.High + weights.XY * b.High + (weights.YX * c.High + weights.YY * d.High);
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Allocate()
    {
        var row = top;
        if ((top += Slots) > jets.Length)
            Grow();
        return row;
    }

    private void Grow() => Array.Resize(ref jets, 2 * jets.Length);
}
