using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>Products with one block of rows of a factor whose entries are stored as <typeparamref name="T"/>.</summary>
internal static unsafe class StoredBlock<T>
    where T : unmanaged
{
    private const int Block = Front.Block;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(T* entries)
    {
        if (typeof(T) == typeof(float))
            return Vector256.WidenLower(Vector128.Load((float*)entries).ToVector256Unsafe());
        var exact = Vector256.Load((double*)entries);
        return typeof(T) == typeof(double) ? exact : Vector256.WidenLower(Vector256.Narrow(exact, exact));
    }

    /// <summary>Sets eight values to (them, or zero) minus a block of rows times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractProduct(double* target, T* block, double* vector, int columns, bool fromZero)
    {
        // Even and odd columns have sums of their own, so that no addition waits for the one before.
        var evenTop = Vector256<double>.Zero;
        var evenBottom = Vector256<double>.Zero;
        var oddTop = Vector256<double>.Zero;
        var oddBottom = Vector256<double>.Zero;
        for (var end = vector + columns - 1; vector < end; vector += 2, block += 2 * Block)
        {
            var even = Vector256.Create(vector[0]);
            var odd = Vector256.Create(vector[1]);
            evenTop = Simd.MultiplyAdd(Load(block), even, evenTop);
            evenBottom = Simd.MultiplyAdd(Load(block + 4), even, evenBottom);
            oddTop = Simd.MultiplyAdd(Load(block + 8), odd, oddTop);
            oddBottom = Simd.MultiplyAdd(Load(block + 12), odd, oddBottom);
        }

        if (columns % 2 == 1)
        {
            evenTop += *vector * Load(block);
            evenBottom += *vector * Load(block + 4);
        }

        var top = fromZero ? Vector256<double>.Zero : Vector256.Load(target);
        var bottom = fromZero ? Vector256<double>.Zero : Vector256.Load(target + 4);
        (top - (evenTop + oddTop)).Store(target);
        (bottom - (evenBottom + oddBottom)).Store(target + 4);
    }

    /// <summary>
    /// Adds a transposed block times eight values to sums that are kept four lanes wide until they are needed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTransposed(Vector256<double>* sums, T* block, double* vector, int columns)
    {
        var top = Vector256.Load(vector);
        var bottom = Vector256.Load(vector + 4);
        for (var end = sums + columns; sums < end; sums++, block += Block)
            *sums = Simd.MultiplyAdd(Load(block), top, Simd.MultiplyAdd(Load(block + 4), bottom, *sums));
    }
}
