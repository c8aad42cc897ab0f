using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The passes over a vector that every correction makes. Those of TensorPrimitives take longer to compile than a short
/// solve spends in them.
/// </summary>
internal static class Vectors
{
    private const int Lanes = 4;

    /// <summary>The smallest and the largest entry. Both are NaN if any entry is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Minimum, double Maximum) Extent(ReadOnlySpan<double> values)
    {
        var lows = Vector256.Create(double.PositiveInfinity);
        var highs = Vector256.Create(double.NegativeInfinity);

        // Only a finite number less itself is zero.
        var faults = Vector256<double>.Zero;
        for (var index = 0; index < values.Length; index += Lanes)
        {
            var entries = Load(values, index);
            lows = Vector256.MinNative(lows, entries);
            highs = Vector256.MaxNative(highs, entries);
            faults |= Vector256.Subtract(entries, entries);
        }

        return faults == Vector256<double>.Zero
            ? (
                Math.Min(Math.Min(lows[0], lows[1]), Math.Min(lows[2], lows[3])),
                Math.Max(Math.Max(highs[0], highs[1]), Math.Max(highs[2], highs[3]))
            )
            : (double.NaN, double.NaN);
    }

    /// <summary>It is 0 without entries, and NaN if any is not finite.</summary>
    public static double LargestMagnitude(ReadOnlySpan<double> values)
    {
        var (minimum, maximum) = Extent(values);
        return values.IsEmpty ? 0 : Math.Max(Math.Abs(minimum), Math.Abs(maximum));
    }

    /// <summary>The largest difference between the entries of two finite vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Distance(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var largest = Vector256<double>.Zero;
        for (var index = 0; index < first.Length; index += Lanes)
            largest = Vector256.MaxNative(largest, Vector256.Abs(Load(first, index) - Load(second, index)));
        return Math.Max(Math.Max(largest[0], largest[1]), Math.Max(largest[2], largest[3]));
    }

    /// <summary>The largest factor by which two lists of values from 0 up differ in any place. It is at least 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LargestRatio(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var largest = Vector256<double>.One;
        for (var index = 0; index < first.Length; index += Lanes)
        {
            var (one, other) = (Load(first, index), Load(second, index));
            largest = Vector256.MaxNumber(largest, Vector256.MaxNative(one, other) / Vector256.MinNative(one, other));
        }

        return Math.Max(Math.Max(largest[0], largest[1]), Math.Max(largest[2], largest[3]));
    }

    public static double SumOfMagnitudes(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        foreach (var value in values)
            sum += Math.Abs(value);
        return sum;
    }

    /// <summary>Σ first · second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var sums = Vector256<double>.Zero;
        var index = 0;
        for (; index + Lanes <= first.Length; index += Lanes)
            sums += Vector256.Create(first.Slice(index, Lanes)) * Vector256.Create(second.Slice(index, Lanes));
        var sum = Simd.Sum(sums);
        for (; index < first.Length; index++)
            sum += first[index] * second[index];
        return sum;
    }

    /// <summary>(first − second) / distance.</summary>
    public static double[] Difference(ReadOnlySpan<double> first, ReadOnlySpan<double> second, double distance = 1)
    {
        var difference = new double[first.Length];
        for (var index = 0; index < difference.Length; index++)
            difference[index] = (first[index] - second[index]) / distance;
        return difference;
    }

    /// <summary>Adds some vectors to a sum, and returns it. Null stands for zeros.</summary>
    public static double[] AddTo(double[] sum, params IEnumerable<double[]?> parts)
    {
        foreach (var part in parts.OfType<double[]>())
            AddScaled(sum, 1, part, sum);
        return sum;
    }

    /// <summary>The sum of the first few vectors, each times its weight, in a new array or a given one.</summary>
    public static double[] Combine(List<double[]> vectors, double[] weights, double[]? into = null)
    {
        // A block of the sum stays in the cache while all the vectors pass.
        const int Block = 2048;
        var sum = into ?? Transient.Allocate<double>(vectors[0].Length);
        var blocksPerTask = Parallelism.VectorBlock / (4 * Block);
        Parallelism.ForEach((sum.Length + Block - 1) / Block, blocksPerTask, block =>
        {
            var own = sum.AsSpan(block * Block, Math.Min(Block, sum.Length - block * Block));
            own.Clear();
            for (var index = 0; index < weights.Length; index++)
                AddScaled(own, weights[index], vectors[index].AsSpan(block * Block), own);
        });
        return sum;
    }

    /// <summary>Sets sum to first + factor · second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(
        ReadOnlySpan<double> first,
        double factor,
        ReadOnlySpan<double> second,
        Span<double> sum
    )
    {
        ref var left = ref MemoryMarshal.GetReference(first[..sum.Length]);
        ref var right = ref MemoryMarshal.GetReference(second[..sum.Length]);
        ref var target = ref MemoryMarshal.GetReference(sum);
        var index = 0;
        for (; index + Lanes <= sum.Length; index += Lanes)
            (
                Vector256.LoadUnsafe(ref left, (uint)index) + factor * Vector256.LoadUnsafe(ref right, (uint)index)
            ).StoreUnsafe(ref target, (uint)index);
        for (; index < sum.Length; index++)
            sum[index] = first[index] + factor * second[index];
    }

    /// <summary>Four entries from an index on. Past the end, earlier ones are repeated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ReadOnlySpan<double> values, int index) =>
        index + Lanes <= values.Length
            ? Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(values), (uint)index)
            : Vector256.Create(values[index], values[(index + values.Length) / 2], values[^1], values[index]);
}
