using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Factorises an 8 × 8 tile as L·Wᵀ and leaves −L⁻¹ and −W⁻¹, so that every triangular solve becomes a product.
/// The tile comes as its lower triangle and its transposed upper one; for Cholesky these are the same memory.
/// </summary>
internal static unsafe class DiagonalTile
{
    private const int Size = Front.Block;

    /// <summary>
    /// Returns the first column whose pivot is unusable, or −1. Columns past <paramref name="pivots"/> are padding.
    /// A pivot that is smaller than its floor, if there are any, is raised to it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Factorise(double* lower, double* upper, int pivots, ReadOnlySpan<double> floors = default)
    {
        for (var column = 0; column < pivots; column++)
        {
            var pivot = lower[column * (Size + 1)];
            if (!floors.IsEmpty && Math.Abs(pivot) < Math.Abs(floors[column]))
                pivot = lower[column * (Size + 1)] = floors[column];
            if (!double.IsFinite(pivot) || pivot == 0 || (pivot < 0 && lower == upper))
                return column;

            // Sharing the pivot evenly between the factors makes LU the same loop as Cholesky.
            var root = Math.Sqrt(Math.Abs(pivot));
            upper[column * (Size + 1)] = pivot;
            Scale(upper + column * Size, 1 / root);
            if (lower != upper)
                Scale(lower + column * Size, Math.CopySign(1 / root, pivot));
            for (var later = column + 1; later < pivots; later++)
            {
                Subtract(lower + later * Size, upper[column * Size + later], lower + column * Size);
                if (lower != upper)
                    Subtract(upper + later * Size, lower[column * Size + later], upper + column * Size);
            }
        }

        Invert(lower, pivots);
        if (lower != upper)
            Invert(upper, pivots);
        return -1;
    }

    /// <summary>Solves X·L = −I by columns, from the last. What lay above the diagonal becomes zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert(double* tile, int pivots)
    {
        new Span<double>(tile + pivots * Size, (Size - pivots) * Size).Clear();
        for (var column = pivots - 1; column >= 0; column--)
        {
            var target = tile + column * Size;
            var reciprocal = 1 / target[column];
            Vector256<double> top = default,
                bottom = default;
            for (var later = column + 1; later < pivots; later++)
            {
                top -= target[later] * Vector256.Load(tile + later * Size);
                bottom -= target[later] * Vector256.Load(tile + later * Size + 4);
            }
            (reciprocal * top).Store(target);
            (reciprocal * bottom).Store(target + 4);
            target[column] = -reciprocal;
        }
    }

    private static void Scale(double* column, double factor)
    {
        (factor * Vector256.Load(column)).Store(column);
        (factor * Vector256.Load(column + 4)).Store(column + 4);
    }

    private static void Subtract(double* target, double factor, double* column)
    {
        (Vector256.Load(target) - factor * Vector256.Load(column)).Store(target);
        (Vector256.Load(target + 4) - factor * Vector256.Load(column + 4)).Store(target + 4);
    }
}
