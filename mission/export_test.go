package mission

const LongestTimerS = longestTimerS
