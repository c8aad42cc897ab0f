using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The reference derivatives of the basis at a walker's points, spread over a stencil's rows in vectors of eight.
/// </summary>
internal sealed unsafe class StencilBasis(Walker walker, FunctionSpace space, Stencil stencil, int vectors)
{
    // One for each slot and side of its cell, made when first needed; by point, then by eight rows, then by derivative.
    private readonly AlignedArray<Vector512<double>>[] tables = new AlignedArray<Vector512<double>>[
        3 * walker.Tape.Slots
    ];
    private readonly int components = walker.Tape.Components;

    /// <summary>
    /// Adds one slot's part of each shape's values on the present cell or facet, given its weights on the reference
    /// derivatives.
    /// </summary>
    public void Combine(int slot, Span<Jet> weights, int[] points, Span<Vector512<double>> rows, bool fromZero)
    {
        var side = slot < components ? 0 : 1;
        ref var table = ref tables[3 * slot + walker.LocalSides[side]];
        if (table.Length == 0)
            Tabulate(out table, side, slot - side * components);
        fixed (
            Vector512<double>* firstRow = rows,
                derivatives = &table[0]
        )
        fixed (Jet* first = weights)
        fixed (int* firstPoint = points)
            Combine(
                first,
                first + weights.Length,
                walker.Tape.RecipeLength,
                firstPoint,
                derivatives,
                vectors,
                firstRow,
                fromZero
            );
    }

    /// <summary>The same for weights on the third derivatives in x and y.</summary>
    public void AddThirds(int slot, Span<Jet> weights, int[] points, Span<Vector512<double>> rows)
    {
        var (side, component) = Math.DivRem(slot, components);
        var element = space.Components[component].Element;
        var places = stencil.Rows(side, walker.LocalSides[side]).AsSpan(space.FirstNodes[component], element.Count);
        Span<ThirdDerivative> thirds = stackalloc ThirdDerivative[element.Count];
        for (var shape = 0; shape * walker.Tape.RecipeLength < weights.Length; shape++)
        {
            var weight = weights[shape * walker.Tape.RecipeLength].Low;
            if (weight == default)
                continue;
            walker.Samplers[side].BasisThirds(element, points[shape], thirds);
            var values = MemoryMarshal.Cast<Vector512<double>, double>(rows[(shape * vectors)..]);
            for (var node = 0; node < places.Length; node++)
                values[places[node]] += Vector256.Dot(weight, thirds[node].ToJet().Low);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(
        Jet* weights,
        Jet* end,
        nint stride,
        int* point,
        Vector512<double>* table,
        nint vectors,
        Vector512<double>* row,
        bool fromZero
    )
    {
        for (; weights < end; weights += stride, point++)
        {
            // Most shapes have either second derivatives or the others, so half of the work can be left out.
            var derivatives = table + *point * vectors * Jet.Derivatives;
            var hasLow = weights->Low != default;
            var hasHigh = weights->High != default;
            if (hasLow || !hasHigh)
                AddThree(&weights->Value, derivatives, row, row + vectors, fromZero);
            if (hasHigh)
                AddThree(&weights->XX, derivatives + 3, row, row + vectors, fromZero && !hasLow);
            row += vectors;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddThree(
        double* factors,
        Vector512<double>* derivatives,
        Vector512<double>* row,
        Vector512<double>* end,
        bool fromZero
    )
    {
        Vector512<double> a = Simd.Broadcast(factors),
            b = Simd.Broadcast(factors + 1),
            c = Simd.Broadcast(factors + 2);
        for (; row < end; row++, derivatives += Jet.Derivatives)
            *row = Simd.MultiplyAdd(
                a,
                derivatives[0],
                Simd.MultiplyAdd(b, derivatives[1], Simd.MultiplyAdd(c, derivatives[2], fromZero ? default : *row))
            );
    }

    private void Tabulate(out AlignedArray<Vector512<double>> table, int side, int component)
    {
        var points = walker.Samplers[side].Points;
        var element = space.Components[component].Element;
        var lanes = Vector512<double>.Count;
        var firstNode = space.FirstNodes[component];
        table = new AlignedArray<Vector512<double>>(points.Count * Jet.Derivatives * vectors);
        var values = MemoryMarshal.Cast<Vector512<double>, double>(table.Span);
        for (var point = 0; point < points.Count; point++)
        {
            for (var node = 0; node < element.Count; node++)
            {
                var jet = points.Table(element)[node, point];
                var row = stencil.Rows(side, walker.LocalSides[side])[firstNode + node];
                ReadOnlySpan<double> derivatives = [jet.Value, jet.X, jet.Y, jet.XX, jet.XY, jet.YY];
                for (var derivative = 0; derivative < derivatives.Length; derivative++)
                    values[((point * vectors + row / lanes) * Jet.Derivatives + derivative) * lanes + row % lanes] =
                        derivatives[derivative];
            }
        }
    }
}
